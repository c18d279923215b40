// graphql-ruby's channel, in ActionCable's JSON protocol. Each operation subscribes to a channel of its own:
//
//   client  subscribe ──────────────── message ──────────────────────────────────── unsubscribe
//   server            confirm_subscription      { result, more: true } … { more: false }
//
// Rails hands each command to a pool of threads, so one may overtake another. A command is therefore sent only once the
// previous one for its channel has been answered.
import { EMPTY, merge, noop, Subject, take, takeUntil, tap, type Observable } from 'rxjs';
import { hasNoData, isObject, toResult } from '../../core/result.js';
import { sendingOrder } from '../../core/sending-order.js';
import { TransportServerError } from '../../errors/classes.js';
import { classifyCableDisconnect, CREDENTIALS_REFUSED } from '../../errors/classify.js';
import { deadline$ } from '../../errors/deadline.js';
import { excerpt } from '../../errors/quoting.js';
import type { Dialect, Wire } from '../socket/dialect.js';
import { ACK_TIMEOUT, confirm } from '../socket/liveness.js';
import type { Operation } from '../socket/operation.js';

export const ACTION_CABLE = 'actioncable-v1-json';

/** The default `keepAliveTimeout`. Rails pings every 3 s, so two pings may go missing. */
const LONGEST_SILENCE = 10_000;

interface Channel {
  readonly identifier: string;
  readonly operation: Operation;
  /** Whether the server owes an answer to the latest command. */
  isBusy: boolean;
  /** Emits at each answer. */
  readonly answered$: Subject<void>;
}

/** A subscription with no initial value is confirmed by a result with nothing in it. */
function isOnlyConfirmation(result: unknown): boolean {
  if (!isObject(result)) return result == null;
  return !result.errors && Object.keys(result.data ?? {}).length === 0;
}

/** graphql-ruby says `more: true` of a subscription that it has refused, too. */
function isRefusal(payload: unknown): boolean {
  const result = toResult(payload);
  return !!result?.errors?.length && hasNoData(result);
}

export function graphqlChannel(wire: Wire, name: string, ackTimeout = ACK_TIMEOUT): Dialect {
  const { endpoint, running } = wire;
  const channels = new Map<unknown, Channel>();
  const inOrder = sendingOrder();

  const identifierOf = ({ id }: Operation): string => JSON.stringify({ channel: name, channelId: id });

  const send = (command: string, { identifier }: Channel, data?: string): void =>
    wire.send(JSON.stringify({ command, identifier, data }));

  const leave = (channel: Channel): void => {
    if (channels.delete(channel.identifier)) send('unsubscribe', channel);
  };

  /** Fails unless the server answers in time. Rails says nothing of an exception, nor of a channel that it lacks. */
  const answerDeadline$ = (channel: Channel, likelyCause: string): Observable<never> => {
    const explain = (setting: string): string => `No answer from ${endpoint} within ${setting}; ${likelyCause}`;
    return deadline$({ option: 'ackTimeout', limit: ackTimeout, explain }).pipe(
      tap({ error: () => (channel.isBusy = false) }),
      takeUntil(channel.answered$),
    );
  };

  const prepare = (operation: Operation): Observable<unknown> => {
    const identifier = identifierOf(operation);
    const channel: Channel = { identifier, operation, isBusy: true, answered$: new Subject() };
    channels.set(identifier, channel);
    const timeout$ = answerDeadline$(channel, `the server may have no channel ${name}`);
    // The command goes last, so that even an answer that comes at once is heard.
    const subscribe$ = EMPTY.pipe(tap({ subscribe: () => send('subscribe', channel) }));
    return merge(timeout$, channel.answered$.pipe(take(1)), subscribe$).pipe(inOrder(operation.request));
  };

  const start = (operation: Operation, payload: string): void => {
    const channel = channels.get(identifierOf(operation));
    if (!channel) return;
    channel.isBusy = true;
    const timeout$ = answerDeadline$(channel, "the server's log may show an exception");
    operation.subscriber.add(timeout$.subscribe({ error: (error: unknown) => operation.fail(error) }));
    send('message', channel, payload);
    if (operation.request.kind !== 'subscription') operation.announce();
  };

  const onReply = ({ operation }: Channel, { result, more }: Record<string, unknown>): void => {
    // Only a subscription is still `sent` here, and only at its first reply.
    const isFirst = operation.stage === 'sent';
    const isRefused = isFirst && isRefusal(result);
    if (isFirst && !isRefused) confirm(operation);
    if (isFirst ? !isOnlyConfirmation(result) : result != null) operation.deliver(result, wire);
    if (isRefused || more === false) operation.complete();
  };

  const onRejection = ({ identifier, operation }: Channel): void => {
    channels.delete(identifier);
    operation.fail(new TransportServerError(`${endpoint} rejected the channel ${name}`, CREDENTIALS_REFUSED));
  };

  /** A message for a channel that has been left is normal, since it may cross the `unsubscribe`. */
  const onAnswer = (identifier: unknown, handle: (channel: Channel) => void = noop): void => {
    const channel = channels.get(identifier);
    if (!channel) return;
    channel.isBusy = false;
    if (!running.has(channel.operation.id)) {
      leave(channel);
      return;
    }
    channel.answered$.next();
    handle(channel);
  };

  const onDisconnect = ({ reason, reconnect }: Record<string, unknown>): void => {
    const why = typeof reason === 'string' ? `: ${excerpt(reason, wire.redactorFor())}` : '';
    const classification = classifyCableDisconnect(reason, reconnect);
    wire.fail(new TransportServerError(`${endpoint} closed the connection${why}`, classification));
  };

  const receive = (frame: unknown): boolean => {
    if (!isObject(frame)) return false;
    const { type, identifier, message } = frame;
    switch (type) {
      case 'welcome':
        wire.expectWithin(LONGEST_SILENCE);
        wire.ack();
        return true;
      case 'ping':
        return true;
      case 'disconnect':
        onDisconnect(frame);
        return true;
      case 'confirm_subscription':
        // A repeated confirmation must not pass for the answer to the `message`.
        if (channels.get(identifier)?.operation.stage === 'waiting') onAnswer(identifier);
        return true;
      case 'reject_subscription': {
        const channel = channels.get(identifier);
        if (channel) onRejection(channel);
        return true;
      }
      default:
        if (typeof identifier !== 'string' || !isObject(message)) return false;
        if (!('result' in message || 'more' in message)) return false;
        onAnswer(identifier, (channel) => onReply(channel, message));
        return true;
    }
  };

  const stop = (operation: Operation): void => {
    const channel = channels.get(identifierOf(operation));
    // If it is busy, it is left at its answer. Otherwise the server could start a subscription afterwards, for good.
    if (channel && !channel.isBusy) leave(channel);
  };

  return { subprotocol: ACTION_CABLE, receive, prepare, start, stop };
}
