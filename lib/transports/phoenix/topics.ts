import type { Operation, Wire } from '../socket/dialect.js';
import { announce, deliver, each } from '../socket/operation.js';

/** A node in the list of recent events. Only unconfirmed subscriptions point into it, so it frees itself. */
interface Event {
  readonly topic?: string;
  readonly result?: unknown;
  next?: Event;
}

/** Who listens to which of the server's subscription ids, its topics. */
export interface Topics {
  /** A subscription was sent, and its topic is not yet known. */
  readonly expect: (operation: Operation) => void;
  /** The server named the topic of a subscription, which may have left by now. */
  readonly confirm: (operation: Operation, topic: string) => void;
  readonly leave: (operation: Operation) => void;
  readonly publish: (topic: string, result: unknown) => void;
}

/**
 * Identical subscriptions may share a topic, one `unsubscribe` ends them all, and an event may overtake the reply that
 * names its topic. So while any subscription is unconfirmed, events are remembered and no topic is given up: it may
 * turn out to be that subscription's.
 */
export function createTopics(wire: Wire, unsubscribe: (topic: string) => void): Topics {
  const listeners = new Map<string, Set<Operation>>();
  const topicOf = new Map<Operation, string>();
  /** Each with the last event before it was sent. */
  const unconfirmed = new Map<Operation, Event>();
  const deserted = new Set<string>();
  let latest: Event = {};

  const sweep = (): void => {
    if (unconfirmed.size) return;
    latest = {};
    for (const topic of deserted) if (!listeners.has(topic)) unsubscribe(topic);
    deserted.clear();
  };

  return {
    expect: (operation) => void unconfirmed.set(operation, latest),

    confirm: (operation, topic) => {
      const since = unconfirmed.get(operation);
      unconfirmed.delete(operation);
      if (since) {
        listeners.set(topic, (listeners.get(topic) ?? new Set<Operation>()).add(operation));
        topicOf.set(operation, topic);
      } else deserted.add(topic);
      sweep();
      announce(operation);
      for (let event = since?.next; event; event = event.next) {
        if (event.topic === topic) deliver(operation, event.result, wire);
      }
    },

    leave: (operation) => {
      const topic = topicOf.get(operation);
      unconfirmed.delete(operation);
      topicOf.delete(operation);
      if (topic !== undefined) {
        listeners.get(topic)?.delete(operation);
        if (!listeners.get(topic)?.size && listeners.delete(topic)) deserted.add(topic);
      }
      sweep();
    },

    publish: (topic, result) => {
      if (unconfirmed.size) latest = latest.next = { topic, result };
      each(listeners.get(topic) ?? [], (operation) => deliver(operation, result, wire));
    },
  };
}
