import fc from 'fast-check';
import { phoenixTransport } from 'rxgql/phoenix';
import { fakeSockets } from '../socket/fake-socket.js';
import { observe } from '../support/observe.js';

const step = fc.tuple(
  fc.constantFrom('subscribe', 'unsubscribe', 'handle', 'handle', 'deliver', 'deliver', 'publish'),
  fc.nat(5),
);

// The server takes messages from one queue and answers into another, so that messages cross in every order.
it('with shared ids, no subscriber misses an event after its doc was handled, and the server keeps nothing', () =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 50, size: 'max' }), async (steps) => {
      const { webSocket, next } = fakeSockets();
      const transport = phoenixTransport({ url: 'ws://test', webSocket, closeDelay: Infinity });
      observe(transport({ kind: 'query', query: '{ n }' }));
      const socket = (await next()).open().receive(['1', '1', 'c', 'phx_reply', { status: 'ok', response: {} }]);
      socket.sent.length = 0;
      const [subscribers, outbox, topics] = [[], [], new Set()];
      let count = 0;

      const actions = {
        async subscribe(n) {
          const variables = { topic: `t${n % 2}`, index: subscribers.length };
          const seen = observe(transport({ kind: 'subscription', query: 'subscription { n }', variables }));
          subscribers.push({ ...variables, seen, due: [], handled: false, left: false });
          await Promise.resolve();
        },
        unsubscribe(n) {
          const subscriber = subscribers[n % subscribers.length];
          subscriber?.seen.unsubscribe();
          if (subscriber) subscriber.left = true;
        },
        handle() {
          const [, ref, , event, payload] = socket.sent.shift() ?? [];
          if (event === 'unsubscribe') topics.delete(payload.subscriptionId);
          if (event !== 'doc') return;
          const { topic, index } = payload.variables;
          topics.add(topic);
          subscribers[index].handled = true;
          outbox.push(['1', ref, 'c', 'phx_reply', { status: 'ok', response: { subscriptionId: topic } }]);
        },
        publish(n) {
          const [topic, result] = [`t${n % 2}`, { data: { n: ++count } }];
          subscribers.filter((each) => each.topic === topic && each.handled).forEach(({ due }) => due.push(count));
          // An event overtakes the replies that are still queued, but no other event.
          const at = outbox.findLastIndex((frame) => frame[3] !== 'phx_reply') + 1;
          if (topics.has(topic)) outbox.splice(at, 0, [null, null, topic, 'subscription:data', { result }]);
        },
        deliver: () => outbox.length && socket.receive(outbox.shift()),
      };
      const settle = () => {
        while (socket.sent.length || outbox.length) {
          actions.handle();
          actions.deliver();
        }
      };

      try {
        for (const [name, n] of steps) await actions[name](n);
        settle();
        for (const { seen, due } of subscribers.filter(({ left }) => !left)) {
          const got = seen.values.map(({ data }) => data.n);
          expect(got.slice(got.length - due.length)).toEqual(due);
          expect(new Set(got).size).toBe(got.length);
        }
        subscribers.forEach(({ seen }) => seen.unsubscribe());
        settle();
        expect([...topics]).toEqual([]);
      } finally {
        transport.close();
      }
    }),
    { numRuns: 300 },
  ));

// Here the server is Absinthe with a `context_id`: it sends an event once for each registration, and answers everything.
it('however messages cross, each subscriber gets each event once', () =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
      const { webSocket, next } = fakeSockets();
      const transport = phoenixTransport({ url: 'ws://test', webSocket, closeDelay: Infinity });
      observe(transport({ kind: 'query', query: '{ n }' }));
      const socket = (await next()).open().receive(['1', '1', 'c', 'phx_reply', { status: 'ok', response: {} }]);
      socket.sent.length = 0;
      const [subscribers, outbox, registrations] = [[], [], { t0: 0, t1: 0 }];
      let [count, docs] = [0, 0];

      const actions = {
        async subscribe(n) {
          const topic = `t${n % 2}`;
          const seen = observe(transport({ kind: 'subscription', query: 'subscription { n }', variables: { topic } }));
          subscribers.push({ topic, seen, due: [], left: false });
          await Promise.resolve();
        },
        unsubscribe(n) {
          const subscriber = subscribers[n % subscribers.length];
          subscriber?.seen.unsubscribe();
          if (subscriber) subscriber.left = true;
        },
        handle() {
          const [, ref, , event, payload] = socket.sent.shift() ?? [];
          if (!event) return;
          const subscriptionId = payload.subscriptionId ?? payload.variables.topic;
          registrations[subscriptionId] = event === 'doc' ? registrations[subscriptionId] + 1 : 0;
          if (event === 'doc') docs++;
          outbox.push({ event, frame: ['1', ref, 'c', 'phx_reply', { status: 'ok', response: { subscriptionId } }] });
        },
        publish(n) {
          const [topic, result] = [`t${n % 2}`, { data: { n: ++count } }];
          for (const each of subscribers.slice(0, docs)) if (each.topic === topic) each.due.push(count);
          // It overtakes the queued replies to subscriptions.
          const at = outbox.findLastIndex(({ event }) => event !== 'doc') + 1;
          const copy = { frame: [null, null, topic, 'subscription:data', { result }] };
          outbox.splice(at, 0, ...Array(registrations[topic]).fill(copy));
        },
        deliver: () => outbox.length && socket.receive(outbox.shift().frame),
      };
      const settle = () => {
        while (socket.sent.length || outbox.length) {
          actions.handle();
          actions.deliver();
        }
      };

      try {
        for (const [name, n] of steps) await actions[name](n);
        settle();
        for (const { seen, due, left } of subscribers) {
          const got = seen.values.map(({ data }) => data.n);
          expect(got).toEqual([...new Set(got)].sort((a, b) => a - b));
          if (!left) expect(got.slice(got.length - due.length)).toEqual(due);
        }
        subscribers.forEach(({ seen }) => seen.unsubscribe());
        settle();
        expect(registrations).toEqual({ t0: 0, t1: 0 });
      } finally {
        transport.close();
      }
    }),
    { numRuns: 400 },
  ));
