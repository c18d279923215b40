// Keeps track of who listens to which of the server's subscription ids, its topics. Absinthe makes that hard:
// - Identical subscriptions may share a topic, and one `unsubscribe` ends them all.
// - Only the reply to a `doc` names its topic, and an event may overtake that reply.
// So while a subscriber awaits its reply, events are remembered and no topic is given up: it may turn out to be theirs.
import { now } from '../../errors/deadline.js';
import { ACK_TIMEOUT, confirm } from '../socket/liveness.js';
import { forEachOperation, type Operation, type Peer } from '../socket/operation.js';
import { CopyFilter } from './copies.js';

/** A node in the list of recent events. Only unconfirmed subscriptions point into it, so it frees itself. */
interface PastEvent {
  readonly topicId?: string;
  readonly result?: unknown;
  next?: PastEvent;
}

interface Topic {
  readonly id: string;
  /** The encoded request that led to it. */
  readonly payload: string;
  readonly listeners: Set<Operation>;
  readonly copies: CopyFilter;
  /** Once `unsubscribe` has been sent: how many subscriptions went before it. A later one registers the topic afresh. */
  lastSerial: number;
}

/** Takes the server's reply to a subscription: the id of its topic, or nothing if it was refused. */
export type OnTopic = (topicId?: string) => void;

export interface Topics {
  /** A subscription is being sent. */
  readonly expect: (operation: Operation, payload: string) => OnTopic;
  readonly leave: (operation: Operation) => void;
  readonly publish: (topicId: string, result: unknown) => void;
}

/** @param unsubscribe Ends a topic on the server, and calls back when the server has replied. */
export function createTopics(peer: Peer, unsubscribe: (topicId: string, onReply: () => void) => void): Topics {
  const topics = new Map<string, Topic>();
  const topicOf = new Map<Operation, Topic>();
  /** The subscribers that await their reply, each with the last event before it was sent. */
  const unconfirmed = new Map<Operation, PastEvent>();
  /** The subscriptions that have had no reply, by their encoded request. It counts those whose subscriber has left. */
  const unanswered = new Map<string, { count: number; lastSentAt: number }>();
  /** The messages for topics that no reply has named yet. */
  const unclaimed = new Map<string, unknown[]>();
  /** The topics with messages that wait for a reply, to be told from copies. */
  const undecided = new Set<Topic>();
  const deserted = new Set<string>();
  let latest: PastEvent = {};
  let serials = 0;

  const dispatch = (topic: Topic): void => {
    const twins = unanswered.get(topic.payload);
    // A reply that never comes must not hold events back for ever.
    const events = topic.copies.takeEvents(!!twins && now() - twins.lastSentAt < ACK_TIMEOUT);
    if (topic.copies.inbox.length) undecided.add(topic);
    else undecided.delete(topic);
    for (const result of events) {
      if (unconfirmed.size) {
        latest.next = { topicId: topic.id, result };
        latest = latest.next;
      }
      forEachOperation(topic.listeners, (operation) => operation.deliver(result, peer));
    }
  };

  const giveUp = (topic: Topic): void => {
    topic.lastSerial = serials;
    // Events are still on their way. Until the reply, the topic stays to keep their copies from a newcomer.
    unsubscribe(topic.id, () => {
      if (topics.get(topic.id) === topic) topics.delete(topic.id);
    });
  };

  const sweep = (): void => {
    if (unconfirmed.size) return;
    latest = {};
    unclaimed.clear();
    const candidates = [...deserted].map((id) => topics.get(id));
    deserted.clear();
    for (const topic of candidates) if (topic?.listeners.size === 0) giveUp(topic);
  };

  const register = (id: string, payload: string, serial: number): Topic => {
    let topic = topics.get(id);
    if (!topic || serial > topic.lastSerial) {
      topic = {
        id,
        payload,
        listeners: new Set(),
        copies: new CopyFilter(unclaimed.get(id) ?? []),
        lastSerial: Infinity,
      };
      topics.set(id, topic);
      unclaimed.delete(id);
    }
    topic.copies.registrations++;
    undecided.add(topic);
    return topic;
  };

  const join = (operation: Operation, topic: Topic, since: PastEvent): void => {
    topic.listeners.add(operation);
    topicOf.set(operation, topic);
    confirm(operation);
    for (let event = since.next; event; event = event.next) {
      if (event.topicId === topic.id) operation.deliver(event.result, peer);
    }
  };

  const expect = (operation: Operation, payload: string): OnTopic => {
    const serial = ++serials;
    const twins = unanswered.get(payload) ?? { count: 0, lastSentAt: 0 };
    twins.count++;
    twins.lastSentAt = now();
    unanswered.set(payload, twins);
    unconfirmed.set(operation, latest);

    return (topicId) => {
      const since = unconfirmed.get(operation);
      unconfirmed.delete(operation);
      if (--twins.count === 0) unanswered.delete(payload);
      if (topicId !== undefined) {
        const topic = register(topicId, payload, serial);
        if (since) join(operation, topic, since);
        else deserted.add(topicId);
      }
      [...undecided].forEach(dispatch);
      sweep();
    };
  };

  const leave = (operation: Operation): void => {
    const topic = topicOf.get(operation);
    unconfirmed.delete(operation);
    topicOf.delete(operation);
    topic?.listeners.delete(operation);
    if (topic) deserted.add(topic.id);
    sweep();
  };

  const publish = (topicId: string, result: unknown): void => {
    const topic = topics.get(topicId);
    if (topic) {
      topic.copies.inbox.push(result);
      dispatch(topic);
    } else if (unconfirmed.size) {
      const messages = unclaimed.get(topicId) ?? [];
      messages.push(result);
      unclaimed.set(topicId, messages);
    }
  };

  return { expect, leave, publish };
}
