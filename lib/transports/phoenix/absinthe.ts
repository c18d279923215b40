import { isObject, isResult } from '../../core/result.js';
import { TransportConnectionError, TransportServerError } from '../../errors/classes.js';
import { classifyRefusal, RETRYABLE } from '../../errors/classify.js';
import { serverError } from '../../errors/quoting.js';
import type { Dialect, Wire } from '../socket/dialect.js';
import { awaitConfirmation } from '../socket/liveness.js';
import { reasonsOf, type Operation } from '../socket/operation.js';
import { createTopics } from './topics.js';

const CONTROL = '__absinthe__:control';

/** The join is the first message on a socket. */
const JOIN_REF = '1';

type OnReply = (isOk: boolean, response: unknown) => void;

const fieldsOf = (response: unknown): Record<string, unknown> => (isObject(response) ? response : {});

/** Besides `{ errors }`, a refusal may be `{ error }`, `{ reason }` or bare text. */
function refusalOf(response: unknown): ReturnType<typeof reasonsOf> {
  const { error, reason } = fieldsOf(response);
  return reasonsOf(error ?? reason ?? response);
}

/** Absinthe's channel, in version 2 of Phoenix's serializer: `[join_ref, ref, topic, event, payload]`. */
export function absinthe(wire: Wire, ackTimeout?: number): Dialect {
  const { endpoint, running, send, fail } = wire;
  const awaited = new Map<unknown, OnReply>();
  let lastRef = 0;

  /** A message to the channel, as text. `payload` is JSON already. */
  const push = (event: string, payload: string, onReply: OnReply): string => {
    const ref = String(++lastRef);
    awaited.set(ref, onReply);
    return `["${JOIN_REF}","${ref}","${CONTROL}","${event}",${payload}]`;
  };

  const topics = createTopics(wire, (subscriptionId, onReply) =>
    send(push('unsubscribe', JSON.stringify({ subscriptionId }), onReply)),
  );

  const onJoin: OnReply = (isOk, response) => {
    const { errors } = refusalOf(response);
    const problem = `${endpoint} refused to join ${CONTROL}`;
    if (isOk) wire.ack(response);
    else fail(serverError(problem, errors, wire.redactorFor(), classifyRefusal(errors, 'handshake')));
  };

  const onChannelClosed = (): void => fail(new TransportConnectionError(`${endpoint} closed the channel ${CONTROL}`));

  /** Ends an operation with a reply that names no topic. */
  const finish = (operation: Operation, isOk: boolean, response: unknown): void => {
    // This is Phoenix's reply when the channel is no longer joined.
    if (!isOk && fieldsOf(response).reason === 'unmatched topic') {
      onChannelClosed();
      return;
    }
    running.delete(operation.id);
    operation.deliver(isOk || isResult(response) ? response : refusalOf(response), wire);
    operation.complete();
  };

  const subscribe = (operation: Operation, payload: string): void => {
    const deadline = awaitConfirmation(operation, wire, ackTimeout);
    const onTopic = topics.expect(operation, payload);
    const onReply: OnReply = (isOk, response) => {
      deadline.unsubscribe();
      const { subscriptionId } = fieldsOf(response);
      const topicId = isOk && typeof subscriptionId === 'string' ? subscriptionId : undefined;
      onTopic(topicId);
      if (topicId === undefined) finish(operation, isOk, response);
    };
    send(push('doc', payload, onReply));
  };

  const execute = (operation: Operation, payload: string): void => {
    send(push('doc', payload, (isOk, response) => finish(operation, isOk, response)));
    operation.announce();
  };

  const receive = (message: unknown): boolean => {
    if (!Array.isArray(message) || message.length !== 5) return false;
    const [, ref, topic, event, payload] = message as unknown[];
    if (typeof topic !== 'string' || !isObject(payload)) return false;

    switch (event) {
      case 'subscription:data':
        topics.publish(topic, payload.result);
        // An event's topic is its subscription's id. Without one it is for nobody, and must not vanish in silence.
        return topic !== '' && topic !== CONTROL;
      case 'phx_reply': {
        const onReply = awaited.get(ref);
        awaited.delete(ref);
        onReply?.(payload.status === 'ok', payload.response);
        return ref !== null;
      }
      case 'phx_error':
        if (topic === CONTROL) {
          fail(new TransportServerError(`The channel ${CONTROL} crashed at ${endpoint}`, RETRYABLE));
        }
        return true;
      case 'phx_close':
        if (topic === CONTROL) onChannelClosed();
        return true;
      default:
        // An app may push events of its own.
        return true;
    }
  };

  return {
    greeting: push('phx_join', '{}', onJoin),
    ping: () => `[null,"${++lastRef}","phoenix","heartbeat",{}]`,
    receive,
    start: (operation, payload) => {
      if (operation.request.kind === 'subscription') subscribe(operation, payload);
      else execute(operation, payload);
    },
    stop: topics.leave,
  };
}
