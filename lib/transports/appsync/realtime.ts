import type { Observable, Subscription } from 'rxjs';
import type { GraphQLRequest } from '../../core/request.js';
import { isObject } from '../../core/result.js';
import type { TransportServerError } from '../../errors/classes.js';
import { classifyAppSyncEnding, classifyAppSyncRefusal } from '../../errors/classify.js';
import { serverError } from '../../errors/quoting.js';
import { whileOwned } from '../../errors/user-changed.js';
import type { Dialect, Wire } from '../socket/dialect.js';
import { encodeMessage, idOf, LEGACY_GRAPHQL_WS, typedMessages } from '../socket/graphql-ws-dialects.js';
import { awaitConfirmation, confirm } from '../socket/liveness.js';
import { forEachOperation, reasonsOf, type Operation } from '../socket/operation.js';

/** The keep-alive deadline that AWS documents, for an acknowledgement that gives none. */
const CONNECTION_TIMEOUT = 300_000;

/** AppSync's variant of the legacy protocol, where each subscription is authorised and confirmed by itself. */
export function realtime(
  wire: Wire,
  authorize$: (data: string, request: GraphQLRequest) => Observable<object>,
  ackTimeout?: number,
): Dialect {
  const { running, send } = wire;
  const legacy = typedMessages(wire, undefined, 'start', 'stop');
  const problem = `${wire.endpoint} refused`;
  /** The operations that have had no `start_ack`, each with its deadline. */
  const unconfirmed = new WeakMap<Operation, Subscription>();

  const acknowledge = (payload: unknown): void => {
    const given = isObject(payload) && (payload.connectionTimeoutMs ?? payload.connectionTimeout);
    wire.expectWithin(Number(given) || CONNECTION_TIMEOUT);
    wire.ack(payload);
  };

  const confirmOnce = (operation: Operation): void => {
    unconfirmed.get(operation)?.unsubscribe();
    if (unconfirmed.delete(operation)) confirm(operation);
  };

  const refusalOf = (payload: unknown): TransportServerError => {
    const { errors } = reasonsOf(payload);
    return serverError(problem, errors, wire.redactorFor(), classifyAppSyncRefusal(errors));
  };

  /** An error with no id answers some `start`, if any is unanswered. The subscriptions that are live go on. */
  const failUnnamed = (error: TransportServerError): void => {
    const unanswered = [...running.values()].filter((operation) => unconfirmed.has(operation));
    if (unanswered.length) forEachOperation(unanswered, (operation) => operation.fail(error));
    else wire.fail(error);
  };

  const endWithErrors = (operation: Operation, payload: unknown): void => {
    const { errors } = reasonsOf(payload);
    const classification = classifyAppSyncEnding(errors);
    // Redacted also as a result, since AWS explains a wrong signature by quoting the request, session token included.
    const error = serverError(problem, errors, wire.redactorFor(operation), classification ?? {});
    running.delete(operation.id);
    if (classification) operation.fail(error);
    else operation.emit({ errors: error.errors });
    operation.complete();
  };

  const receive = (message: unknown): boolean => {
    if (!isObject(message)) return false;
    const { type, payload } = message;
    const id = idOf(message);
    const operation = running.get(id);
    switch (type) {
      case 'connection_ack':
        acknowledge(payload);
        return true;
      case 'connection_error':
        wire.fail(refusalOf(payload));
        return true;
      case 'start_ack':
        if (operation) confirmOnce(operation);
        // Its subscriber has left, and only now can the server be told.
        else if (id) send(JSON.stringify({ id, type: 'stop' }));
        return id !== '';
      case 'data':
        // An event that overtakes the `start_ack` proves as much.
        if (operation) confirmOnce(operation);
        return legacy.receive(message);
      case 'error':
        if (operation) endWithErrors(operation, payload);
        else if (!id) failUnnamed(refusalOf(payload));
        return true;
      default:
        // The acknowledgement has set the keep-alive deadline, so the pace of `ka` does not.
        return type === 'ka' || legacy.receive(message);
    }
  };

  const start = (operation: Operation, data: string): void => {
    const { id, request, subscriber } = operation;
    const sendStart = (authorization: object): void => {
      operation.sentWith = authorization;
      send(encodeMessage('start', JSON.stringify({ data, extensions: { authorization } }), id));
    };
    unconfirmed.set(operation, awaitConfirmation(operation, wire, ackTimeout));
    const observer = { next: sendStart, error: (error: unknown) => subscriber.error(error) };
    operation.inContext(() => subscriber.add(authorize$(data, request).pipe(whileOwned(request)).subscribe(observer)));
  };

  return {
    subprotocol: LEGACY_GRAPHQL_WS,
    greeting: legacy.greeting,
    receive,
    start,
    stop: (operation) => {
      if (!unconfirmed.has(operation)) legacy.stop(operation);
    },
  };
}
