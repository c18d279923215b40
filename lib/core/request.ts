import type { DocumentNode } from 'graphql';
import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import type { Lazy } from './callbacks.js';
import type { JsonCodec } from './options.js';
import type { GraphQLResult } from './result.js';

export type OperationKind = 'query' | 'mutation' | 'subscription';

/** HTTP headers by name. One whose value is `undefined` or `null` is not sent. */
export type HeaderMap = Readonly<Record<string, string | null | undefined>>;

/** Headers, or a function that gives them anew for each attempt. */
export type HeadersOption = Lazy<HeaderMap | Headers | undefined>;

/** How far an upload has got, in bytes. */
export interface UploadProgress {
  readonly loaded: number;
  readonly total?: number;
}

/** What can be said about one operation, besides its document. */
export interface RequestOptions<TVariables = Record<string, unknown>> {
  readonly variables?: TVariables;
  /** Picks the operation in a document that has several. */
  readonly operationName?: string;
  readonly extensions?: Record<string, unknown>;
  /** HTTP headers for this operation, on top of the transport's. A socket's headers belong to its connection. */
  readonly headers?: HeadersOption;
  /** Called on each attempt, once the operation is as live as the protocol can tell. */
  readonly onStart?: () => void;
  /** Called as the request goes up. Only `httpClientTransport` can observe that. */
  readonly onUploadProgress?: (progress: UploadProgress) => void;
  /** While its latest value is true, an HTTP stream is not read, so that TCP holds the server back. A socket reads on. */
  readonly pause$?: Observable<boolean>;
  /** `false` keeps a query out of `withHydration`, so that its result is not written into the page. Default: `true`. */
  readonly hydrate?: boolean;
  /**
   * Says that a subscription should never end. Its completion is then a retryable error, and so is a result that has
   * only errors and belongs to no one event. A rejection of the document or of the user stays a result. Default: `false`.
   */
  readonly endless?: boolean;
}

/** The fields through which the client, middleware and transports talk to one another. An app sets none of them. */
interface RequestContext {
  /** Set on a request that `resumable` built. The server may replay past events for it, so its start matters. */
  readonly resumes?: boolean;
  /** Asks an HTTP transport to leave `query` out, because `extensions` names a persisted one. `false` asks for the text. */
  readonly omitQuery?: boolean;
  /** What an HTTP transport resolves a relative `url` against, where there is no page to do that: in a server render. */
  readonly baseUrl?: string;
  /**
   * When `withTokenRefresh` last renewed the credentials, on RxJS's clock. A socket transport does not send the request
   * over a socket that read its credentials before then.
   */
  readonly credentialsRenewedAt?: number;
  /** Set by `withTokenRefresh`, so that a `withRetry` further in passes it the errors that need new credentials. */
  readonly renewsCredentials?: boolean;
  /**
   * The counterpart of `onStart`. It is called once when an attempt ends, with its error if it failed, even if a retry
   * further in follows.
   */
  readonly onStop?: (error?: unknown) => void;
  /**
   * An HTTP transport passes the headers of each attempt through this, and sends nothing until they come out.
   * `withSharing` uses it to compare the headers of two requests.
   */
  readonly headersGate?: MonoTypeOperatorFunction<HeaderMap>;
  /** @internal The hash that Code Generator gave the document. */
  readonly documentHash?: string;
  /** @internal From `withTrustedDocuments`. No transport may send the text, whatever `omitQuery` says. */
  readonly isTrusted?: boolean;
  /** @internal From `withTrustedDocuments`, if the id travels as a parameter of its own. */
  readonly documentId?: string;
  /** @internal From `liveState`. A server render calls it, so that the data loads before the subscription starts. */
  readonly loadAtOnce?: () => void;
  /** @internal From `liveState`. The client puts it in front of all other middleware, for this operation. */
  readonly intercept?: Middleware;
  /** @internal From `withTokenRefresh`, for a `withRetry` further in. */
  readonly recovery?: Recovery;
  /** @internal From a client that has `user$`. */
  readonly owner?: Owner;
  /** @internal A socket transport calls it with a test of whether `restart()` has retired the request's socket since. */
  readonly onSocket?: (wasRestarted: () => boolean) => void;
  /** @internal From `endless`, which quotes the server in an error. Only the transport knows which credentials it sent. */
  readonly onRedactor?: (redact: (quoted: string) => string) => void;
}

/** @internal The user under whom an operation was subscribed. Signing in again gives a new one. */
export interface Owner {
  readonly id: string | null;
  /** Whether the user has changed since. Asking may be what makes the client notice, so `changed$` may emit. */
  readonly hasChanged: () => boolean;
  /** Emits when the user changes, or at once if they have. */
  readonly changed$: Observable<void>;
}

/** @internal What `withTokenRefresh` and a `withRetry` further in share, so that they act as in the opposite order. */
export interface Recovery {
  /** Whether an error asks for new credentials. `withRetry` passes such an error out. */
  readonly isRefusal: (error: unknown) => boolean;
  /** `withRetry` calls it when it takes on any other error. */
  onRetry?: () => void;
  /** Set by `withRetry`. `withTokenRefresh` uses it when a refresh fails, or does not help. */
  retries?: Retries;
}

/** @internal The count of one operation's retries. */
export interface Retries {
  /** Resets the count if the attempts that were measured made progress. */
  readonly note: (progress: { readonly reaches: (liveFor: number) => boolean }) => void;
  /** Counts a retry and emits when it is due, or throws the error if there is to be none. */
  readonly wait$: (error: unknown) => Observable<unknown>;
  /** A count with the same options, for another operation. */
  readonly fork: () => Retries;
}

/** One operation, as middleware and transports see it. */
export interface GraphQLRequest extends RequestOptions, RequestContext {
  readonly kind: OperationKind;
  /** The document as text. For one that Code Generator has replaced with its hash, this is a comment that holds the hash. */
  readonly query: string;
  /** The parsed document, if the caller gave one. */
  readonly document?: DocumentNode;
}

/**
 * What each field means when a request is shared, in one client or across tabs. The compiler demands a row for each.
 * - `data` tells requests apart, and is copied to the tab that runs the request.
 * - `local` stays with its subscriber. The values of `headers` and the id of `owner` tell requests apart all the same.
 * - `exclusive` cannot serve two subscribers, so a request that has it is not shared.
 */
const ROLES: Record<keyof GraphQLRequest, 'data' | 'local' | 'exclusive'> = {
  kind: 'data',
  query: 'data',
  operationName: 'data',
  variables: 'data',
  extensions: 'data',
  endless: 'data',
  resumes: 'data',
  omitQuery: 'data',
  documentHash: 'data',
  isTrusted: 'data',
  documentId: 'data',
  baseUrl: 'data',
  credentialsRenewedAt: 'data',
  renewsCredentials: 'data',
  document: 'local',
  headers: 'local',
  headersGate: 'local',
  hydrate: 'local',
  onStart: 'local',
  onStop: 'local',
  loadAtOnce: 'local',
  intercept: 'local',
  recovery: 'local',
  owner: 'local',
  onSocket: 'local',
  onRedactor: 'local',
  pause$: 'exclusive',
  onUploadProgress: 'exclusive',
};

const fieldsWith = (role: (typeof ROLES)[keyof GraphQLRequest], request: GraphQLRequest): [string, unknown][] =>
  Object.entries(request).filter(
    ([name, value]) => ROLES[name as keyof GraphQLRequest] === role && value !== undefined,
  );

/** The request with only its `data` fields. */
export const dataOf = (request: GraphQLRequest): GraphQLRequest =>
  Object.fromEntries(fieldsWith('data', request)) as unknown as GraphQLRequest;

export const isExclusive = (request: GraphQLRequest): boolean => fieldsWith('exclusive', request).length > 0;

/** Runs an operation for each subscriber, and cancels it when that subscriber leaves. */
export type Transport = (request: GraphQLRequest) => Observable<GraphQLResult>;

/** Wraps a transport. */
export type Middleware = (next: Transport) => Transport;

/** The parameters of a request that go on the wire, in every protocol. */
export interface RequestParams extends Partial<
  Pick<GraphQLRequest, 'query' | 'operationName' | 'variables' | 'extensions'>
> {
  readonly documentId?: string;
}

/** In the order that GraphQL over HTTP gives them in a URL. */
export function paramsOf(request: GraphQLRequest): RequestParams {
  const { documentId, isTrusted, query, operationName, variables, extensions } = request;
  return { documentId, query: isTrusted ? undefined : query, operationName, variables, extensions };
}

/** For a server that takes no id in place of the text. */
export function refuseTrusted(request: GraphQLRequest, server: string): void {
  if (request.isTrusted) throw new TypeError(`${server} takes no trusted documents; leave out withTrustedDocuments`);
}

/** Adds encoded parameters to a URL, which may be relative. Its fragment is dropped, since it is never sent. */
export function withQueryString(url: string, encoded: string): string {
  const base = url.replace(/#.*/, '');
  return `${base}${base.includes('?') ? '&' : '?'}${encoded}`;
}

/** The parameters that are set, each as text, for a query string or a form. */
export const textParams = (params: RequestParams, json: JsonCodec): [name: string, text: string][] =>
  Object.entries(params)
    .filter(([, value]) => value)
    .map(([name, value]) => [name, typeof value === 'string' ? value : json.stringify(value)]);
