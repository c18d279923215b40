import { setTimeout as sleep } from 'node:timers/promises';
import { buildSchema } from 'graphql';

/** The schema of the in-process test servers. `stats` shows what is running on the server's side. */
export function createSchema() {
  const stats = { running: 0, started: 0, mutations: 0 };
  const schema = buildSchema(`
    type Query { hello(name: String = "world"): String!, echo(text: String): String, slow(ms: Int = 50): String!, fail: String, stall: Int }
    type Mutation { add(ms: Int = 0): Int! }
    type Tick { id: Int! }
    type Subscription {
      "Counts from after + 1 to upTo, then completes; with hold, it stays open."
      tick(after: Int = 0, upTo: Int = 3, every: Int = 0, hold: Boolean = false): Tick!
      "One event, and then its source throws."
      boom: Int
    }
  `);

  // Not a generator, which could not be ended while it waits.
  function ticks({ after, upTo, every, hold }) {
    const ended = new AbortController();
    const end = () => {
      if (!ended.signal.aborted) stats.running--;
      ended.abort();
      return { done: true, value: undefined };
    };
    let id = after ?? 0;
    stats.started++;
    stats.running++;
    return {
      [Symbol.asyncIterator]() {
        return this;
      },
      async next() {
        const wait = id < upTo ? every : hold ? 2 ** 31 - 1 : 0;
        if (wait) await sleep(wait, undefined, { signal: ended.signal }).catch(() => undefined);
        return id < upTo && !ended.signal.aborted ? { done: false, value: { id: ++id } } : end();
      },
      return: async () => end(),
    };
  }

  const query = schema.getQueryType()!.getFields();
  query.hello.resolve = (_, { name }) => `Hello, ${name}`;
  query.echo.resolve = (_, { text }) => text;
  query.slow.resolve = (_, { ms }) => sleep(ms, 'late');
  // Not enumerable, so that tests can compare the other counts as a whole.
  Object.defineProperty(stats, 'stalled', { value: 0, writable: true });
  query.stall.resolve = () => new Promise(() => stats['stalled']++);
  query.fail.resolve = () => Promise.reject(new Error('resolver failed'));
  schema.getMutationType()!.getFields().add.resolve = (_, { ms }) => sleep(ms, ++stats.mutations);

  const { tick, boom } = schema.getSubscriptionType()!.getFields();
  tick.resolve = boom.resolve = (event) => event;
  tick.subscribe = (_, args) => ticks(args);
  boom.subscribe = async function* () {
    yield 1;
    throw new Error('source failed');
  };
  return { schema, stats };
}
