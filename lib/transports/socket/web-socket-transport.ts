import { catchError, forkJoin, map, tap, type Observable } from 'rxjs';
import { resolve$, type Lazy } from '../../core/callbacks.js';
import { mergeHeaders, resolveHeaders$ } from '../../core/headers.js';
import type { HeadersOption } from '../../core/request.js';
import { amend } from '../../errors/attempt.js';
import { TransportProtocolError, type TransportConnectionError } from '../../errors/classes.js';
import { createConnection } from './connection.js';
import {
  GRAPHQL_TRANSPORT_WS,
  graphqlTransportWs,
  LEGACY_GRAPHQL_WS,
  legacyGraphqlWs,
  payloadOf,
} from './graphql-ws-dialects.js';
import type { SocketOptions, SocketTransport } from './options.js';
import { session$, type Handshake, type Session } from './session.js';

/** `graphql-transport-ws` is the protocol of the `graphql-ws` package; `graphql-ws` is the legacy one. */
export type Subprotocol = 'graphql-transport-ws' | 'graphql-ws';

export interface WebSocketTransportOptions<Url extends Lazy<string> = string> extends SocketOptions<Url> {
  /** The subprotocols to offer, the preferred one first. Default: both, the newer one first. */
  readonly subprotocols?: readonly Subprotocol[];
  /** The payload of `connection_init`, read anew for each connection. */
  readonly connectionParams?: Lazy<object | undefined>;
  /** Headers of the upgrade request, read anew for each connection. Browsers cannot send any. */
  readonly headers?: HeadersOption;
}

const BOTH: readonly string[] = [GRAPHQL_TRANSPORT_WS, LEGACY_GRAPHQL_WS];

/** "Protocol error" and "Subprotocol not acceptable": how a server turns down a subprotocol after the upgrade. */
const MISMATCH_CODES: unknown[] = [1002, 4406];
const DROPPED = 1006;

/**
 * Runs queries, mutations and subscriptions over one WebSocket, which opens with the first and closes after the last.
 *
 * @example
 * const socket = webSocketTransport({ url: 'wss://example.com/graphql', connectionParams: () => ({ token }) });
 * const { subscribe$ } = createClient({ transport: socket });
 */
export function webSocketTransport(options: WebSocketTransportOptions<Lazy<string>>): SocketTransport {
  const { subprotocols = BOTH, connectionParams, json = JSON } = options;
  let protocols = [...new Set(subprotocols)];
  if (!protocols.length || protocols.some((name) => !BOTH.includes(name))) {
    throw new TypeError(`The option subprotocols must list ${BOTH.join(' or ')}`);
  }
  const offer = `; the client offered the subprotocol ${protocols.join(' or ')}`;

  const handshakeFor = (url: string, headers: Handshake['headers'], params?: string): Omit<Handshake, 'protocols'> => ({
    url,
    headers,
    credentials: (): unknown => params && JSON.parse(params),
    speak: (wire, named) => {
      const chosen = named || LEGACY_GRAPHQL_WS;
      if (!protocols.includes(chosen)) {
        throw new TransportProtocolError(`${wire.endpoint} chose ${named || 'no subprotocol'}${offer}`);
      }
      return (chosen === LEGACY_GRAPHQL_WS ? legacyGraphqlWs : graphqlTransportWs)(wire, params);
    },
  });

  /** Many servers accept whichever subprotocol comes first, and then find that they do not speak it. */
  const negotiate$ = (handshake: Omit<Handshake, 'protocols'>, mayReorder: boolean): Observable<Session> => {
    let isAcknowledged = false;
    return session$(options, { ...handshake, protocols }).pipe(
      tap(() => (isAcknowledged = true)),
      catchError((error: TransportConnectionError) => {
        const isMismatch = MISMATCH_CODES.includes(error.closeCode);
        // A browser shows a mismatch as it shows any failure to connect.
        const mayBeMismatch = isMismatch || (error.closeCode === DROPPED && !error.cause);
        if (isAcknowledged || !mayBeMismatch) throw error;
        if (!isMismatch || !mayReorder) throw amend(error, {}, error.message + offer);
        protocols = [...protocols].reverse();
        return negotiate$(handshake, false);
      }),
    );
  };

  return createConnection(
    options,
    (request) => json.stringify(payloadOf(request)),
    (url) =>
      forkJoin([resolve$(connectionParams, 'connectionParams'), resolveHeaders$(options.headers)]).pipe(
        map(([params, headers]) =>
          handshakeFor(url, mergeHeaders(headers), params ? json.stringify(params) : undefined),
        ),
        map((handshake) => negotiate$(handshake, protocols.length > 1)),
      ),
  );
}
