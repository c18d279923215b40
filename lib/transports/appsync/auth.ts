import { map, type Observable } from 'rxjs';
import { resolve$, type Lazy } from '../../core/callbacks.js';
import { TransportError } from '../../errors/classes.js';

/** A POST to authorise. For a connection or a subscription it is an imaginary one, as AppSync defines it. */
export interface AuthRequest {
  readonly url: string;
  /** The headers that a signature must cover. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

/** Gives the headers that authorise a request. It is asked anew for each request, connection and subscription. */
export type AppSyncAuth = (request: AuthRequest) => Observable<Record<string, string>>;

/** The error for credentials or options that no request can be authorised with. */
export const cannotAuthorize = (problem: string): TransportError =>
  new TransportError(`Cannot authorise the AppSync request: ${problem}`, { cause: new TypeError(problem) });

/** Refuses a credential that is missing or cannot be a header, without quoting it. */
export const checkCredential = (value: unknown, what: string): string => {
  const text = typeof value === 'string' ? value.trim() : '';
  if (!/^[ -~]+$/.test(text)) throw cannotAuthorize(`The ${what} must be a string of printable ASCII, and not empty`);
  return text;
};

const headerAuth =
  (name: string, value: Lazy<string>, what: string): AppSyncAuth =>
  () =>
    resolve$(value, what).pipe(map((text) => ({ [name]: checkCredential(text, what) })));

/** Authorises with an API key. */
export const apiKeyAuth = (apiKey: Lazy<string>): AppSyncAuth => headerAuth('x-api-key', apiKey, 'API key');

/** Authorises with a token: the JWT of Cognito or an OIDC provider, or whatever a Lambda authorizer expects. */
export const tokenAuth = (token: Lazy<string>): AppSyncAuth => headerAuth('Authorization', token, 'token');
