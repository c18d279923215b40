import { from, Observable, race, switchMap, timer } from 'rxjs';
import { checkNumbers, resolve$ } from '../../core/options.js';
import type { GraphQLRequest, Transport } from '../../core/request.js';
import type { GraphQLResult } from '../../core/result.js';
import { checkVariables } from '../../core/variables.js';
import { TransportClosedError, TransportConnectionError } from '../../errors/classes.js';
import { now } from '../../errors/deadline.js';
import { endpointOf } from '../../errors/redact.js';
import { untilAnswered } from '../ending.js';
import type { Dial } from './link.js';
import { createLinks } from './links.js';
import { forEachOperation, Operation } from './operation.js';
import type { ConnectionOptions, SocketTransport } from './options.js';

/**
 * Emits at the end of this tick. `asapScheduler` would too, but all of an app shares its queue, and one action that
 * throws cancels the rest. The timer wins only under a `TestScheduler`, where no promise settles.
 */
const endOfTick$ = (): Observable<unknown> => race(from(Promise.resolve()), timer(0));

function checkUrl(url: unknown): string {
  if (typeof url !== 'string' || !url)
    throw new TypeError('The option url must be a string, or a function that gives one');
  return url;
}

/**
 * Multiplexes operations over one lazy socket. This file keeps those that wait to be sent; `links.ts` keeps the sockets.
 *
 * @param encode Serialises a request, when its subscriber arrives.
 * @param dial Reads the credentials for one attempt to connect.
 */
export function createConnection(
  options: ConnectionOptions,
  encode: (request: GraphQLRequest) => string,
  dial: (url: string) => Dial,
): SocketTransport {
  const { url, json, ackTimeout, closeDelay, keepAliveTimeout, pingInterval, pongTimeout, maxMessageSize } = options;
  checkNumbers({ ackTimeout, closeDelay, keepAliveTimeout, pingInterval, pongTimeout, maxMessageSize });

  /** Each with its encoded request, in the order of their arrival. */
  const waiting = new Map<Operation, string>();
  let endpoint = typeof url === 'function' ? 'the server' : endpointOf(checkUrl(url));
  let closedError: TransportClosedError | undefined;
  let isFlushDue = false;
  let lastId = 0;

  const dial$ = resolve$(url, 'url').pipe(
    switchMap((resolved) => {
      endpoint = endpointOf(checkUrl(resolved));
      return dial(resolved);
    }),
  );

  const take = (): Operation[] => {
    const operations = [...waiting.keys()];
    waiting.clear();
    return operations;
  };

  const flush = (): void => {
    if (waiting.size) links.connect();
    const sentAt = now();
    for (const [operation, payload] of waiting) {
      // Asked anew each time, since an `onStart` may call `restart()`.
      const session = links.openSession();
      if (!session) break;
      waiting.delete(operation);
      operation.markSent(sentAt);
      try {
        session.start(operation, payload);
      } catch (error) {
        operation.subscriber.error(error);
      }
    }
  };

  /** Waits out the tick, so that an operation cancelled within it costs no message and no socket. */
  const flushSoon = (): void => {
    if (isFlushDue) return;
    isFlushDue = true;
    endOfTick$().subscribe(() => {
      isFlushDue = false;
      flush();
    });
  };

  const links = createLinks(options, dial$, () => endpoint, { isEmpty: () => waiting.size === 0, flush, take });

  const onLeave = (operation: Operation): void => {
    waiting.delete(operation);
    links.stop(operation);
  };

  const transport: Transport = (request) =>
    new Observable<GraphQLResult>((subscriber) => {
      if (closedError) throw closedError;
      checkVariables(request, 'A WebSocket', json);
      const operation = new Operation(String(++lastId), request, subscriber, onLeave);
      waiting.set(operation, encode(request));
      links.prepareFor(request.credentialsRenewedAt);
      flushSoon();
      return operation;
    }).pipe(untilAnswered(request));

  const restart = (): void => {
    const error = new TransportConnectionError(`The connection to ${endpoint} was restarted`, { retryAfter: 0 });
    const operations = [...links.running(), ...(links.hasCurrent() ? waiting.keys() : [])];
    links.restart();
    forEachOperation(operations, (operation) => {
      if (operation.isStream) operation.fail(error);
    });
    if (waiting.size) flushSoon();
  };

  const close = (): void => {
    if (closedError) return;
    const error = new TransportClosedError(`The transport for ${endpoint} was closed`);
    const operations = [...links.running(), ...take()];
    closedError = error;
    links.close();
    forEachOperation(operations, (operation) => operation.fail(error));
  };

  return Object.assign(transport, { state$: links.state$, restart, close });
}
