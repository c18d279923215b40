import { TransportConnectionError, TransportServerError } from '../../errors/classes.js';
import { isObject, isResult, messagesOf } from '../../operation/result.js';
import type { Dialect, Operation, Wire } from '../socket/dialect.js';
import { announce, awaitConfirmation, deliver, reasonsOf } from '../socket/operation.js';
import { createTopics } from './topics.js';

const CONTROL = '__absinthe__:control';

/** The join is the first message on a socket. */
const JOIN_REF = '1';

type OnReply = (isOk: boolean, response: unknown) => void;

/** Besides `{ errors }`, a refusal may be `{ error }`, `{ reason }` or bare text. */
const refusalOf = (response: unknown): ReturnType<typeof reasonsOf> =>
  reasonsOf(isObject(response) ? (response.error ?? response.reason ?? response) : response);

/** Absinthe's channel, in version 2 of Phoenix's framing: `[join_ref, ref, topic, event, payload]`. */
export function absinthe(wire: Wire, ackTimeout?: number): Dialect {
  const { endpoint, running, send, fail } = wire;
  const awaited = new Map<unknown, OnReply>();
  let lastRef = 0;

  /** A message to the channel, as text. `payload` is JSON already. */
  const push = (event: string, payload: string, onReply?: OnReply): string => {
    const ref = String(++lastRef);
    if (onReply) awaited.set(ref, onReply);
    return `["${JOIN_REF}","${ref}","${CONTROL}","${event}",${payload}]`;
  };

  const topics = createTopics(wire, (subscriptionId) => send(push('unsubscribe', JSON.stringify({ subscriptionId }))));

  const onJoin: OnReply = (isOk, response) => {
    const { errors } = refusalOf(response);
    if (isOk) wire.ack(response);
    else fail(new TransportServerError(`${endpoint} refused to join ${CONTROL}: ${messagesOf(errors)}`, { errors }));
  };

  const leftChannel = (): void => fail(new TransportConnectionError(`${endpoint} closed the channel ${CONTROL}`));

  const start = (operation: Operation, payload: string): void => {
    const isSubscription = operation.request.kind === 'subscription';
    const deadline = isSubscription ? awaitConfirmation(operation, wire, ackTimeout) : undefined;
    if (isSubscription) topics.expect(operation);

    const onReply: OnReply = (isOk, response) => {
      deadline?.unsubscribe();
      const { subscriptionId, reason } = isObject(response) ? response : ({} as Record<string, unknown>);
      if (isOk && typeof subscriptionId === 'string') topics.confirm(operation, subscriptionId);
      else if (!isOk && reason === 'unmatched topic') leftChannel();
      else {
        running.delete(operation.id);
        topics.leave(operation);
        deliver(operation, isOk || isResult(response) ? response : refusalOf(response), wire);
        operation.subscriber.complete();
      }
    };

    send(push('doc', payload, onReply));
    if (!isSubscription) announce(operation);
  };

  const receive = (message: unknown): boolean => {
    if (!Array.isArray(message) || message.length !== 5) return false;
    const [, ref, topic, event, payload] = message as unknown[];
    if (typeof topic !== 'string' || !isObject(payload)) return false;

    if (event === 'subscription:data') topics.publish(topic, payload.result);
    else if (event === 'phx_reply') {
      const onReply = awaited.get(ref);
      awaited.delete(ref);
      onReply?.(payload.status === 'ok', payload.response);
    } else if (topic === CONTROL && event === 'phx_error') {
      fail(new TransportServerError(`The channel ${CONTROL} crashed at ${endpoint}`, { retryable: true }));
    } else if (topic === CONTROL && event === 'phx_close') leftChannel();
    return true;
  };

  return {
    greeting: push('phx_join', '{}', onJoin),
    ping: () => `[null,"${++lastRef}","phoenix","heartbeat",{}]`,
    receive,
    start,
    stop: topics.leave,
  };
}
