import type { GraphQLFormattedError } from 'graphql';
import type { Observable, Subscription } from 'rxjs';
import { TransportServerError } from '../../errors/classes.js';
import type { GraphQLRequest } from '../../operation/request.js';
import { isObject, messagesOf } from '../../operation/result.js';
import type { Dialect, Operation, Wire } from '../socket/dialect.js';
import { LEGACY_GRAPHQL_WS } from '../socket/dialects/legacy-graphql-ws.js';
import { frame, typedMessages } from '../socket/dialects/typed-messages.js';
import { announce, awaitConfirmation, each, reasonsOf } from '../socket/operation.js';
import { redactErrors } from './redact.js';

/** The keep-alive deadline that AWS documents, for an acknowledgement that gives none. */
const CONNECTION_TIMEOUT = 300_000;

type AppSyncError = GraphQLFormattedError & { readonly errorType?: string; readonly errorCode?: number };

const isRateLimit = ({ errorType }: Partial<AppSyncError>): boolean => errorType === 'LimitExceededError';

const isFinal = ({ errorType = '', errorCode = 0 }: AppSyncError): boolean =>
  !isRateLimit({ errorType }) &&
  ([400, 401, 403].includes(errorCode) || /BadRequest|Unauthorized|Unsupported/.test(errorType));

/** AppSync's variant of the legacy protocol, where each subscription is authorised and confirmed by itself. */
export function realtime(
  wire: Wire,
  authorize$: (data: string, request: GraphQLRequest) => Observable<object>,
  ackTimeout?: number,
): Dialect {
  const { running, send } = wire;
  const legacy = typedMessages(wire, undefined, 'start', 'stop');
  /** The operations that have had no `start_ack`, each with its deadline. */
  const unconfirmed = new WeakMap<Operation, Subscription>();

  const serverError = (errors: readonly AppSyncError[]): TransportServerError =>
    new TransportServerError(`${wire.endpoint} refused: ${messagesOf(errors)}`, {
      errors,
      retryable: !errors.some(isFinal),
    });

  /** An error with no id answers some `start`, if any is unanswered. The subscriptions that are live go on. */
  const failUnnamed = (error: TransportServerError): void => {
    const suspects = [...running.values()].filter((operation) => unconfirmed.has(operation));
    if (suspects.length) each(suspects, ({ subscriber }) => subscriber.error(error));
    else wire.fail(error);
  };

  const confirm = (id: string): void => {
    const operation = running.get(id);
    // Its subscriber has left, and only now can the server be told.
    if (!operation) send(JSON.stringify({ id, type: 'stop' }));
    else if (unconfirmed.has(operation)) {
      unconfirmed.get(operation)?.unsubscribe();
      unconfirmed.delete(operation);
      announce(operation);
    }
  };

  const receive = (message: unknown): boolean => {
    if (!isObject(message)) return false;
    const { type, id, payload } = message;
    if (type === 'connection_ack') {
      const { connectionTimeoutMs, connectionTimeout } = isObject(payload) ? payload : ({} as Record<string, unknown>);
      wire.expectWithin(Number(connectionTimeoutMs ?? connectionTimeout) || CONNECTION_TIMEOUT);
      wire.ack(payload);
    } else if (type === 'start_ack') confirm(String(id));
    else if (type === 'error' || type === 'connection_error') {
      const errors = redactErrors(reasonsOf(payload).errors);
      if (type === 'connection_error') wire.fail(serverError(errors));
      else if (!id) failUnnamed(serverError(errors));
      else if (errors.some(isRateLimit)) running.get(id as string)?.subscriber.error(serverError(errors));
      else legacy.receive({ type, id, payload: errors });
    } else return type === 'ka' || legacy.receive(message);
    return true;
  };

  return {
    subprotocol: LEGACY_GRAPHQL_WS,
    greeting: legacy.greeting,
    receive,
    start: (operation, data) => {
      const { id, request, subscriber } = operation;
      unconfirmed.set(operation, awaitConfirmation(operation, wire, ackTimeout));
      subscriber.add(
        authorize$(data, request).subscribe({
          next: (authorization) => send(frame('start', JSON.stringify({ data, extensions: { authorization } }), id)),
          error: (error: unknown) => subscriber.error(error),
        }),
      );
    },
    stop: (operation) => {
      if (!unconfirmed.has(operation)) legacy.stop(operation);
    },
  };
}
