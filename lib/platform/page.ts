// `#page` knows what a browser does to the connections of a page. These are its types, and what it is outside a page.

/** One HTTP request, as the page that limits its connections sees it. */
export interface PageRequest {
  /** The response's headers have come. */
  readonly onResponse: () => void;
  /** The request has completed, failed or been cancelled. */
  readonly onEnd: () => void;
  /** What is holding the request back, with the remedies, if that is known. A timeout's message names it. */
  readonly obstacle: () => string | undefined;
}

/** Notes that a request is being sent. `isStream` is set for one that holds its connection for as long as it runs. */
export type BeginRequest = (url: string, isStream: boolean, credentials?: RequestCredentials) => PageRequest;

const nothing = (): undefined => undefined;

/** A request that no page limits. */
export const UNHINDERED: PageRequest = { onResponse: nothing, onEnd: nothing, obstacle: nothing };
