// One model of the whole stack: any transport, middleware in any order, and a server that fails at any stage, and
// users who come and go. The server stamps each answer with the user whose token it saw.
import fc from 'fast-check';
import { createClient, resumable, retryWithBackoff, withPersistedQueries } from 'rxgql';
import { withRetry, withSharing, withTokenRefresh } from 'rxgql';
import { BehaviorSubject } from 'rxjs';
import { observe } from '../support/observe.js';
import { Backend, FAULTS, isExpired, REFUSAL_STYLES } from './backend.js';
import { wires } from './wires.js';

const DOCUMENTS = {
  query: 'query ($id: Int) { op(id: $id) }',
  mutation: 'mutation ($id: Int) { op(id: $id) }',
  subscription: 'subscription ($id: Int, $after: Int) { op(id: $id, after: $after) }',
};
const REFRESH_OUTCOMES = ['works', 'unreachable', 'hangs', 'signedOut'];
const MIDDLEWARE = ['retry', 'refresh', 'sharing', 'persisted'];

const oneOf = (...values) => fc.constantFrom(...values);
const cycle = (list, index = 0) => () => list[index++ % list.length]; // prettier-ignore
const sleep = (duration) => new Promise((resolve) => setTimeout(resolve, duration));

const start = fc.record({
  type: fc.constant('start'),
  kind: oneOf('query', 'mutation', 'mutation', 'subscription'),
  /** Operations with the same number may be shared. */
  twin: fc.nat(1),
  outside: oneOf('nothing', 'retryWithBackoff', 'resumable'),
});

const steps = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: start },
    { weight: 3, arbitrary: fc.record({ type: fc.constant('wait'), duration: oneOf(0, 4, 15, 120, 11_000) }) },
    { weight: 3, arbitrary: fc.record({ type: oneOf('publish', 'publish', 'expire', 'dropStreams') }) },
    { weight: 1, arbitrary: fc.record({ type: fc.constant('signIn'), user: oneOf('ada', 'ben', null) }) },
    { weight: 1, arbitrary: fc.record({ type: fc.constant('leave'), index: fc.nat(9) }) },
  ),
  { minLength: 3, maxLength: 20, size: 'max' },
);

const worlds = (faults) =>
  fc.record({
    order: fc.oneof(fc.shuffledSubarray(MIDDLEWARE), fc.shuffledSubarray(MIDDLEWARE, { minLength: 4 })),
    hasUsers: oneOf(true, true, false),
    maxRetries: oneOf(0, 1, 2),
    refusalStyle: oneOf(...REFUSAL_STYLES),
    latencies: fc.array(oneOf(0, 3, 40), { minLength: 1, maxLength: 3 }),
    /** How long each reading of the credentials takes. */
    tokenDelays: fc.array(oneOf(undefined, undefined, 2, 30), { minLength: 1, maxLength: 3 }),
    refreshes: fc.array(oneOf(...REFRESH_OUTCOMES, 'works'), { maxLength: 3 }),
    faults,
    steps,
  });

/** Plays a world's steps. With `isDown`, its faults repeat for ever. Otherwise each happens once. */
async function play(wire, world, isDown = false) {
  const faults = [...world.faults];
  const nextFault = (only) => {
    if (only && faults[0] !== only) return undefined;
    if (isDown) faults.push(faults[0]);
    return faults.shift();
  };
  const backend = new Backend(world.refusalStyle, cycle(world.latencies), nextFault);

  const user$ = new BehaviorSubject('ada');
  let token = 'ada:0';
  const signIn = (user) => {
    token = `${user}:${backend.epoch}`;
    user$.next(user);
  };
  const tokenDelay = cycle(world.tokenDelays);
  const withToken = (toOption) => () => {
    const delay = tokenDelay();
    return delay === undefined ? toOption(token) : sleep(delay).then(() => toOption(token));
  };

  const refreshes = [...world.refreshes];
  const refresh = async () => {
    const [outcome, user] = [refreshes.shift(), user$.value];
    await (outcome === 'hangs' ? new Promise(() => undefined) : sleep(20));
    if (outcome === 'unreachable') throw new TypeError('Failed to fetch');
    if (outcome === 'signedOut') throw new Error('Signed out');
    return `${user}:${backend.epoch}`;
  };

  const backoff = { initialDelay: 50, maxDelay: 200, jitter: 0, maxRetries: world.maxRetries };
  const middleware = {
    retry: withRetry(backoff),
    refresh: withTokenRefresh(refresh, { isExpired, timeout: 500, onToken: (fresh) => (token = fresh) }),
    sharing: withSharing(),
    persisted: withPersistedQueries({ sha256: (query) => sleep(3).then(() => query) }),
  };
  const { query$ } = createClient({
    transport: wire(backend, withToken),
    middleware: world.order.map((name) => middleware[name]),
    user$: world.hasUsers ? user$ : undefined,
  });

  const operations = [];
  /** One object serves all operations, and is changed for each. */
  const variables = { id: 0 };
  const begin = ({ kind, twin, outside }) => {
    const id = (variables.id = kind === 'mutation' ? 2 + operations.length : twin);
    const after = backend.lastEvent;
    const resumes = kind === 'subscription' && outside === 'resumable';
    const resume$ = (last) => query$(DOCUMENTS[kind], { variables: { id, after: last?.data.op.id ?? after } });
    // An operator outside the client subscribes anew, and so reads the variables of a query or subscription anew.
    const isRereading = outside !== 'nothing' && kind !== 'mutation';
    const plain$ = query$(DOCUMENTS[kind], { variables: isRereading ? { id } : variables });
    const retried$ = outside === 'nothing' ? plain$ : plain$.pipe(retryWithBackoff(backoff));
    const retryLayers = resumes ? 1 : Number(outside !== 'nothing') + Number(world.order.includes('retry'));
    const seen = observe(resumes ? resumable(resume$, backoff) : retried$);
    operations.push(Object.assign(seen, { kind, id, after, resumes, retryLayers, user: String(user$.value) }));
  };

  const changeUser = (user) => {
    if (!world.hasUsers || user === user$.value) return;
    for (const operation of operations) {
      operation.atChange ??= { hadEnded: hasEnded(operation), values: operation.values.length };
    }
    signIn(user);
  };

  for (const step of world.steps) {
    if (step.type === 'start') begin(step);
    else if (step.type === 'wait') await jest.advanceTimersByTimeAsync(step.duration);
    else if (step.type === 'leave') Object.assign(operations[step.index] ?? {}, { hasLeft: true }).unsubscribe?.();
    else if (step.type === 'signIn') changeUser(step.user);
    else backend[step.type]();
  }
  await jest.advanceTimersByTimeAsync(isDown ? 200_000 : 60_000);
  backend.publish();
  await jest.advanceTimersByTimeAsync(100);

  for (const operation of operations) operation.unsubscribe();
  await jest.advanceTimersByTimeAsync(10_000);
  expect(jest.getTimerCount()).toBe(0);
  return { backend, operations };
}

const hasEnded = ({ completed, error }) => completed || error !== undefined;
const eventsOf = ({ values }) => values.flatMap(({ data }) => data?.op?.id ?? []);
const sameAs = ({ kind, id }) => (other) => other.kind === kind && other.id === id; // prettier-ignore

function checkMutation(operation, backend) {
  const { values, error, id } = operation;
  const runs = backend.ran.filter(sameAs(operation)).length;
  expect(runs).toBeLessThanOrEqual(1);
  if (runs > 0 && error) expect(error).toMatchObject({ mayHaveRun: true, retryable: false });
  if (values[0]?.data?.op) expect([values[0].data.op.id, runs]).toEqual([id, 1]);
}

function checkSubscription(operation, backend) {
  const events = eventsOf(operation);
  // Only `resumable` fills the gaps, but nothing may come twice or out of order.
  const inOrder = operation.resumes
    ? events.map((_, index) => operation.after + 1 + index)
    : [...new Set(events)].sort((a, b) => a - b);
  expect(events).toEqual(inOrder);
  if (!hasEnded(operation) && !operation.hasLeft) expect(events.at(-1)).toBe(backend.lastEvent);
}

function checkOwner(operation, backend) {
  const { kind, user, values, error, atChange, hasLeft } = operation;
  const stamps = [...values, error].flatMap((answer) => answer?.data?.op?.user ?? []);
  expect(stamps.filter((stamp) => stamp !== user)).toEqual([]);
  if (error?.name === 'UserChangedError') expect(atChange).toBeDefined();

  if (kind === 'mutation') {
    expect(backend.received.filter(sameAs(operation)).filter((sent) => sent.user !== user)).toEqual([]);
  } else if (atChange && !atChange.hadEnded && !hasLeft) {
    expect([error?.name, values.length]).toEqual(['UserChangedError', atChange.values]);
  }
}

function checkAll({ backend, operations }) {
  for (const operation of operations) {
    checkOwner(operation, backend);
    if (operation.kind === 'subscription') checkSubscription(operation, backend);
    else if (!operation.hasLeft) expect(hasEnded(operation)).toBe(true);
    if (operation.completed) expect(operation.values).not.toEqual([]);
    if (operation.kind === 'mutation') checkMutation(operation, backend);
  }
}

const check = (worldArbitrary, test) =>
  fc.assert(
    fc
      .asyncProperty(worldArbitrary, test)
      .beforeEach(() => void jest.useFakeTimers())
      .afterEach(() => void jest.useRealTimers()),
    { numRuns: Number(process.env.RUNS ?? 40) },
  );

describe.each(Object.entries(wires))('%s', (_, wire) => {
  it('runs no mutation twice, keeps users apart, and every operation ends or is live', () =>
    check(worlds(fc.array(fc.option(oneOf(...FAULTS), { nil: undefined, freq: 3 }), { maxLength: 8 })), async (world) =>
      checkAll(await play(wire, world)),
    ));

  it('gives up within every retry count when the server stays down', () =>
    check(worlds(fc.array(oneOf(...FAULTS), { minLength: 1, maxLength: 3 })), async (world) => {
      const { backend, operations } = await play(wire, world, true);
      checkAll({ backend, operations });

      // Each try may be repeated once after a refresh, and a subscription's once more with another `Accept` header.
      const mostRequests = ({ kind, retryLayers }) =>
        (world.maxRetries + 1) ** retryLayers *
        (world.order.includes('refresh') ? 2 : 1) *
        (kind === 'subscription' ? 2 : 1);
      for (const operation of operations) {
        const limit = operations.filter(sameAs(operation)).reduce((sum, each) => sum + mostRequests(each), 0);
        expect(backend.received.filter(sameAs(operation)).length).toBeLessThanOrEqual(limit);
        expect(hasEnded(operation) || operation.hasLeft).toBe(true);
      }
    }));

  it('with retry and refresh, loses no query or subscription to drops, outages or a refresh that cannot connect', () =>
    check(worlds(fc.array(oneOf('unreachable', 'drop', 'dropAfter', 'outage', 'silenceAfter'))), async (given) => {
      const { backend, operations } = await play(wire, {
        ...given,
        order: [...new Set([...given.order, 'refresh', 'retry'])],
        maxRetries: Infinity,
        refusalStyle: 'retryable',
        refreshes: given.refreshes.filter((outcome) => outcome !== 'signedOut'),
      });
      checkAll({ backend, operations });
      expect(operations.filter(({ error }) => error && !error.mayHaveRun && error.name !== 'UserChangedError')).toEqual(
        [],
      );
    }));
});
