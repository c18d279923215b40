import { catchError, map } from 'rxjs';
import { originHeaderFor } from '#web-socket';
import type { Lazy } from '../../core/callbacks.js';
import { mergeHeaders, resolveHeaders$ } from '../../core/headers.js';
import { paramsOf, type HeadersOption } from '../../core/request.js';
import { amend } from '../../errors/attempt.js';
import { TransportServerError } from '../../errors/classes.js';
import { createConnection } from '../socket/connection.js';
import type { SocketOptions, SocketTransport } from '../socket/options.js';
import { session$, type Handshake } from '../socket/session.js';
import { ACTION_CABLE, graphqlChannel } from './graphql-channel.js';

export interface ActionCableTransportOptions<Url extends Lazy<string> = string> extends Omit<
  SocketOptions<Url>,
  'pingInterval' | 'pongTimeout'
> {
  /** The cable's endpoint, such as `wss://example.com/cable`. A function is called anew for each connection. */
  readonly url: Url;
  /** The class of the channel that runs GraphQL. Default: `'GraphqlChannel'`. */
  readonly channel?: string;
  /** Headers of the upgrade request, read anew for each connection. Browsers cannot send any. */
  readonly headers?: HeadersOption;
}

/** Rails answers an `Origin` that it does not allow as it answers a wrong path. */
function explainNotFound(error: unknown): never {
  if (!(error instanceof TransportServerError && error.status === 404)) throw error;
  throw amend(error, {}, `${error.message}; check the path, and that Rails allows the header Origin`);
}

/**
 * Runs queries, mutations and subscriptions on graphql-ruby, over one ActionCable socket.
 *
 * @example
 * createClient({ transport: actionCableTransport({ url: 'wss://example.com/cable' }) });
 */
export function actionCableTransport(options: ActionCableTransportOptions<Lazy<string>>): SocketTransport {
  const { channel = 'GraphqlChannel', json = JSON, ackTimeout } = options;
  if (typeof channel !== 'string' || !channel) throw new TypeError("The option channel must be a class's name");

  const speak: Handshake['speak'] = (wire) => graphqlChannel(wire, channel, ackTimeout);

  return createConnection(
    options,
    (request) => json.stringify({ action: 'execute', ...paramsOf(request) }),
    (url) =>
      resolveHeaders$(options.headers).pipe(
        map((given) => {
          const headers = mergeHeaders(originHeaderFor(url), given);
          const handshake = { url, protocols: [ACTION_CABLE], headers, credentials: () => undefined, speak };
          return session$(options, handshake).pipe(catchError(explainNotFound));
        }),
      ),
  );
}
