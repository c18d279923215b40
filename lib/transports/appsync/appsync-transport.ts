import { defer, last, map, takeUntil, type Observable } from 'rxjs';
import type { Lazy } from '../../core/callbacks.js';
import { refuseTrusted, withQueryString, type GraphQLRequest, type Transport } from '../../core/request.js';
import { checkVariables } from '../../core/variables.js';
import { attemptError } from '../../errors/attempt.js';
import { TransportClosedError } from '../../errors/classes.js';
import { endpointOf } from '../../errors/redact.js';
import { transportOver } from '../http/http-transport.js';
import type { HttpTransportOptions } from '../http/options.js';
import { sendWithFetch, type Send } from '../http/send.js';
import { createConnection } from '../socket/connection.js';
import { LEGACY_GRAPHQL_WS } from '../socket/graphql-ws-dialects.js';
import { encodeLoneOperation } from '../socket/lone-operation.js';
import type { SocketOptions, SocketTransport } from '../socket/options.js';
import { session$, type Handshake } from '../socket/session.js';
import { isSubscription, split } from '../split.js';
import type { AppSyncAuth } from './auth.js';
import { authorization$, httpAuthorizer } from './authorize.js';
import { below, realtimeUrlOf } from './endpoints.js';
import { realtime } from './realtime.js';

export interface AppSyncTransportOptions<RealtimeUrl extends Lazy<string> = string>
  extends
    Omit<SocketOptions, 'pingInterval' | 'pongTimeout'>,
    Pick<HttpTransportOptions, 'headers' | 'fetch' | 'timeout' | 'onResponse'> {
  /** The HTTP endpoint, such as `https://ID.appsync-api.REGION.amazonaws.com/graphql`. */
  readonly url: string;
  /** From `apiKeyAuth`, `tokenAuth` or `iamAuth`. */
  readonly auth: AppSyncAuth;
  /** The real-time endpoint. A function is called anew for each connection. Default: derived from `url`. */
  readonly realtimeUrl?: RealtimeUrl;
  /** Where the socket's handshake carries the credentials. A query string may end up in logs. Default: `'subprotocol'`. */
  readonly authIn?: 'subprotocol' | 'query';
}

/** JSON in base64. With these characters escaped it has no `+` or `/`, so it suits a URL and a subprotocol alike. */
const toBase64 = (value: object): string =>
  btoa(
    JSON.stringify(value).replace(/[>?~-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );

const checkOptions = ({ url, auth, authIn = 'subprotocol' }: AppSyncTransportOptions<Lazy<string>>): void => {
  if (!/^https?:\/\//i.test(url) || url.includes('.appsync-realtime-api.')) {
    throw new TypeError("The option url must be the API's HTTP endpoint; the real-time one is derived from it");
  }
  if (typeof auth !== 'function') {
    throw new TypeError('The option auth must come from apiKeyAuth, tokenAuth or iamAuth');
  }
  if (!['subprotocol', 'query'].includes(authIn)) throw new TypeError('The option authIn must be subprotocol or query');
};

function subscriptionTransport(options: AppSyncTransportOptions<Lazy<string>>): SocketTransport {
  const { url, auth, authIn, headers, json, ackTimeout, realtimeUrl = realtimeUrlOf(url) } = options;

  const speak: Handshake['speak'] = (wire) =>
    realtime(wire, (data, request) => authorization$(auth, url, data, [headers, request.headers]), ackTimeout);

  const handshakeFor = (socketUrl: string, authorization: object): Handshake => {
    const encoded = toBase64(authorization);
    const common = { headers: {}, credentials: () => [authorization, { encodedAuthorization: encoded }], speak };
    if (authIn === 'query') {
      const query = `header=${encoded}&payload=${toBase64({})}`;
      return { ...common, url: withQueryString(socketUrl, query), protocols: [LEGACY_GRAPHQL_WS] };
    }
    return { ...common, url: socketUrl, protocols: [LEGACY_GRAPHQL_WS, `header-${encoded.replace(/=+$/, '')}`] };
  };

  return createConnection(
    { ...options, url: realtimeUrl },
    (request) => encodeLoneOperation(request, 'AppSync', json),
    (socketUrl) =>
      authorization$(auth, below(url, 'connect'), '{}', [headers]).pipe(
        map((authorization) => session$(options, handshakeFor(socketUrl, authorization))),
      ),
  );
}

/** Runs queries and mutations over HTTP, until `closed$` emits. */
function queryTransport(options: AppSyncTransportOptions<Lazy<string>>, closed$: Observable<unknown>): Transport {
  const { url, auth, headers, timeout, onResponse, json, maxMessageSize, fetch } = options;
  const httpOptions = { url, headers, timeout, onResponse, json, maxMessageSize, fetch };
  /** The attempts that have left. A sender is asked for only once a request is authorised. */
  const sent = new WeakSet<GraphQLRequest>();
  const senderFor = (attempt: GraphQLRequest): Send => {
    sent.add(attempt);
    return sendWithFetch(httpOptions);
  };
  const http = transportOver(httpOptions, senderFor, httpAuthorizer(auth));

  return (request) =>
    defer(() => {
      checkVariables(request, 'AppSync', json);
      // AppSync has no persisted queries.
      refuseTrusted(request, 'AppSync');
      const attempt = { ...request, omitQuery: false };
      const failAsClosed = (): never => {
        const error = new TransportClosedError(`The transport for ${endpointOf(url)} was closed`);
        throw attemptError(error, { kind: request.kind, hasLeft: sent.has(attempt) });
      };
      return http(attempt).pipe(takeUntil(closed$.pipe(map(failAsClosed))));
    });
}

/**
 * Runs queries and mutations over HTTP, and subscriptions over one socket, all with the same `auth`.
 *
 * @example
 * createClient({ transport: appSyncTransport({ url, auth: apiKeyAuth(key) }) });
 */
export function appSyncTransport(options: AppSyncTransportOptions<Lazy<string>>): SocketTransport {
  checkOptions(options);
  const socket = subscriptionTransport(options);
  const { state$, restart, close } = socket;
  const http = queryTransport(options, state$.pipe(last()));
  return Object.assign(split(isSubscription, socket, http), { state$, restart, close });
}
