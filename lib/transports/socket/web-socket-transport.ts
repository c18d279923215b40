import { catchError, forkJoin, map, tap, type Observable } from 'rxjs';
import { TransportProtocolError, type TransportConnectionError } from '../../errors/classes.js';
import { amend } from '../../errors/old-failure.js';
import { mergeHeaders, resolveHeaders$ } from '../../operation/headers.js';
import { resolve$, type Lazy } from '../../support/lazy.js';
import { paramsOf, type HeaderMap, type HeadersOption } from '../../operation/request.js';
import { createConnection } from './connection.js';
import { GRAPHQL_TRANSPORT_WS, graphqlTransportWs } from './dialects/graphql-transport-ws.js';
import { LEGACY_GRAPHQL_WS, legacyGraphqlWs } from './dialects/legacy-graphql-ws.js';
import type { SocketOptions, SocketTransport } from './options.js';
import { session$, type Handshake, type Session } from './session.js';

/** `graphql-transport-ws` is the protocol of the `graphql-ws` package; `graphql-ws` is the legacy one. */
export type Subprotocol = 'graphql-transport-ws' | 'graphql-ws';

export interface WebSocketTransportOptions extends SocketOptions {
  /** The subprotocols to offer, the preferred one first. Default: both, the newer one first. */
  readonly subprotocols?: readonly Subprotocol[];
  /** The payload of `connection_init`, read anew for each connection. */
  readonly connectionParams?: Lazy<object | undefined>;
  /** Headers of the upgrade request, read anew for each connection. Browsers cannot send any. */
  readonly headers?: HeadersOption;
}

const BOTH: readonly string[] = [GRAPHQL_TRANSPORT_WS, LEGACY_GRAPHQL_WS];

/**
 * Runs queries, mutations and subscriptions over one WebSocket, which opens with the first and closes after the last.
 *
 * @example
 * const socket = webSocketTransport({ url: 'wss://example.com/graphql', connectionParams: () => ({ token }) });
 * const { subscribe$ } = createClient({ transport: socket });
 */
export function webSocketTransport(options: WebSocketTransportOptions): SocketTransport {
  const { url, subprotocols = BOTH, connectionParams, headers, json = JSON } = options;
  let protocols = [...new Set(subprotocols)];
  if (!protocols.length || protocols.some((name) => !BOTH.includes(name))) {
    throw new TypeError(`The option subprotocols must list ${BOTH.join(' or ')}`);
  }
  const offer = `; the client offered the subprotocol ${protocols.join(' or ')}`;

  const open$ = (params: string | undefined, given: HeaderMap, mayReorder: boolean): Observable<Session> => {
    let acknowledged = false;
    const speak: Handshake['speak'] = (wire, named) => {
      const chosen = named || LEGACY_GRAPHQL_WS;
      if (!protocols.includes(chosen)) {
        throw new TransportProtocolError(`${wire.endpoint} chose ${named || 'no subprotocol'}${offer}`);
      }
      return (chosen === LEGACY_GRAPHQL_WS ? legacyGraphqlWs : graphqlTransportWs)(wire, params);
    };

    // Each string in the params under its own key, at any depth.
    const pairs = [...(params ?? '').matchAll(/"([^"]*)":\s*"([^"]*)"/g)].map((match) => match.slice(1));
    const secrets = Object.fromEntries(pairs) as Record<string, string>;

    return session$(options, { url, protocols, headers: mergeHeaders(given), secrets, speak }).pipe(
      tap(() => (acknowledged = true)),
      catchError((error: TransportConnectionError) => {
        const { closeCode, cause } = error;
        const isMismatch = closeCode === 1002 || closeCode === 4406;
        // A browser shows a mismatch as it shows any failure to connect: code 1006, and no cause.
        if (acknowledged || !(isMismatch || (closeCode === 1006 && !cause))) throw error;
        if (!isMismatch || !mayReorder) throw amend(error, error.message + offer);
        // Many servers accept whichever comes first, and then find that they do not speak it.
        protocols = [...protocols].reverse();
        return open$(params, given, false);
      }),
    );
  };

  return createConnection(
    options,
    (request) => json.stringify(paramsOf(request)),
    forkJoin([resolve$(connectionParams, 'connectionParams'), resolveHeaders$(headers)]).pipe(
      map(([params, given]) => open$(params ? json.stringify(params) : undefined, given, protocols.length > 1)),
    ),
  );
}
