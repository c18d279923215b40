import type { Dispatcher } from 'undici';

/** How one request or socket gets to its server. */
export interface Route {
  readonly dispatcher: Pick<Dispatcher, 'dispatch'> & { readonly isMockActive?: boolean };
  /** The cookies and logins that are sent on the way, for the redactor. It grows as a jar adds cookies to each hop. */
  readonly alsoSent: readonly unknown[];
}
