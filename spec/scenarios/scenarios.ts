// The scenario table: what must hold against every server, over every protocol, on every runtime. The server has the
// schema in schema.graphql. Nothing here imports Jest or Node; what needs the host goes through `Target`.
import { createClient, resumable, type Client, type GraphQLResult, type Transport } from 'rxgql';
import { Subject, takeUntil, type Observable } from 'rxjs';
import { check, checkEqual, eventually, watch } from './watch.js';

/** `SIGKILL` is a crash. `SIGTERM` is a deployment, in which the server shuts down in its own way. */
export type StopSignal = 'SIGKILL' | 'SIGTERM';

/** One server, reached over one protocol. Its scenarios must run one at a time, since they count what it runs. */
export interface Target {
  /** Makes a new transport. If that has `close()`, it is called when the scenario is over. */
  connect(): Transport & { close?(): void };
  /** Stops the server, and resolves once it listens again at the same address. */
  restart(signal: StopSignal): Promise<void>;
  /** The server's limit: what it does when a subscription's source fails, if not to send the error and end. */
  readonly onSourceFailure?: 'masks the message' | 'stays open' | 'drops the connection' | 'completes';
}

interface Context {
  readonly client: Client;
  readonly target: Target;
  /** Subscribes until the scenario is over. */
  readonly start: <T>(source$: Observable<T>) => ReturnType<typeof watch<T>>;
}

export interface Scenario {
  readonly name: string;
  /** Rejects with an error that tells what was expected and what happened. */
  run(target: Target): Promise<void>;
}

type Count = GraphQLResult<{ count: number }>;

const COUNT = 'subscription ($after: Int!, $to: Int!, $hold: Boolean!) { count(after: $after, to: $to, hold: $hold) }';

/** The defaults are here, since graphql-ruby 1.13 refuses one on a non-null variable. */
const countWith = (variables: object) => ({ variables: { after: 0, hold: false, ...variables } });

/** Below the 5 s between Strawberry's heartbeats, which would push out an event that was held back. */
const ON_TIME = 4000;

const counts = (...all: number[]) => all.map((count) => ({ data: { count } }));

function scenario(name: string, steps: (context: Context) => Promise<void>): Scenario {
  return {
    name,
    async run(target) {
      const transport = target.connect();
      const over$ = new Subject<void>();
      try {
        await steps({
          client: createClient({ transport }),
          target,
          start: (source$) => watch(source$.pipe(takeUntil(over$))),
        });
      } finally {
        over$.next();
        transport.close?.();
      }
    },
  };
}

/** Restarts the server of a subscription under `resumable` after three events. The next three must follow. */
const resumesAfter = (name: string, signal: StopSignal): Scenario =>
  scenario(name, async ({ client, target, start }) => {
    const attempt = (last?: Count) =>
      client.subscribe$<{ count: number }>(
        COUNT,
        countWith(last ? { after: last.data?.count, to: 6 } : { to: 3, hold: true }),
      );
    const counting = start(resumable(attempt, { initialDelay: 50, maxDelay: 500 }));
    await counting.received(3);
    await target.restart(signal);
    checkEqual(await counting.ended(), { values: counts(1, 2, 3, 4, 5, 6), completed: true });
  });

/** The part of the table that a server without subscriptions can run. */
export const requestScenarios: readonly Scenario[] = [
  scenario('a query', async ({ client, start }) => {
    const seen = await start(client.query$('{ hello }')).ended();
    checkEqual(seen, { values: [{ data: { hello: 'world' } }], completed: true });
  }),

  scenario('a mutation', async ({ client, start }) => {
    // Text that looks like the framing of a stream must stay text.
    const text = 'żółć 🚀 "quoted"\r\n--graphql--\r\n\r\nevent: complete\n\n';
    const echo$ = client.mutate$('mutation ($text: String!) { echo(text: $text) }', { variables: { text } });
    checkEqual(await start(echo$).ended(), { values: [{ data: { echo: text } }], completed: true });
  }),

  scenario('a rejected document', async ({ client, start }) => {
    for (const rejected$ of [client.query$('{ nope }'), client.subscribe$('subscription { nope }')]) {
      const seen = await start(rejected$).ended();
      const [result, ...others] = seen.values;
      const isExplained = result?.errors?.some(({ message }) => /nope|validation/i.test(message));
      check(
        isExplained && !result.data && !others.length && seen.completed,
        "one result with the server's errors",
        seen,
      );
    }
  }),
];

export const restartScenario: Scenario = resumesAfter('a restart under resumable', 'SIGTERM');

export const scenarios: readonly Scenario[] = [
  ...requestScenarios,

  scenario('events on time', async ({ client, start }) => {
    // Nothing follows the last event, so a reader that waits for the next one never delivers it.
    const counting = start(client.subscribe$(COUNT, countWith({ to: 2, hold: true })));
    await counting.received(1);
    await counting.received(2, ON_TIME);
    checkEqual(counting.seen, { values: counts(1, 2), completed: false });
  }),

  scenario('an error in mid-stream', async ({ client, target: { onSourceFailure }, start }) => {
    const failing = start(client.subscribe$('subscription { boom }'));
    await (onSourceFailure === 'stays open' ? failing.received(2) : failing.ended());
    const { seen } = failing;
    const [first, ...later] = seen.values;
    check(first?.data?.boom === 1 && !first.errors, 'the event before the error', seen);

    if (onSourceFailure === 'drops the connection') {
      check(seen.error?.retryable && !later.length, 'a retryable error', seen);
    } else if (onSourceFailure === 'completes') {
      check(seen.completed && !later.length, 'a completion', seen);
    } else {
      // A protocol has the server's errors either in a last result, or beside the results.
      const errors = [...later.flatMap((result) => result.errors ?? []), ...(seen.error?.errors ?? [])];
      const words = onSourceFailure === 'masks the message' ? 'Unexpected error' : 'source failed';
      check(errors.length === 1 && errors[0].message.includes(words), `one error that says "${words}"`, seen);
    }
  }),

  scenario('the end', async ({ client, start }) => {
    const seen = await start(client.subscribe$(COUNT, countWith({ to: 3 }))).ended();
    checkEqual(seen, { values: counts(1, 2, 3), completed: true });
  }),

  scenario('cancelling', async ({ client, start }) => {
    async function serverRuns(expected: number): Promise<void> {
      let seen;
      const agrees = await eventually(async () => {
        seen = await start(client.query$('{ running }')).ended();
        return seen.values[0]?.data?.running === expected;
      });
      check(agrees, `the server to run ${expected} subscriptions`, seen);
    }
    const hold = (to: number) => start(client.subscribe$(COUNT, countWith({ to, hold: true })));

    await serverRuns(0);
    // The second keeps a shared socket open, so only a message can stop the first.
    const [first, second] = [hold(1), hold(2)];
    await first.received(1);
    await second.received(2);
    await serverRuns(2);
    first.unsubscribe();
    await serverRuns(1);
    checkEqual(second.seen, { values: counts(1, 2), completed: false });
    second.unsubscribe();
    await serverRuns(0);
  }),

  resumesAfter('a crash under resumable', 'SIGKILL'),

  restartScenario,
];
