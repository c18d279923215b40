import { EventEmitter, on } from 'node:events';
import { createClient } from 'rxgql';
import { loadSchema, localTransport } from 'rxgql/schema';
import { createSchema } from '../servers/schema.js';
import { collect, observe, until } from '../support/observe.js';

const setUp = () => {
  const { schema, stats } = createSchema();
  return { stats, ...createClient({ transport: localTransport({ schema }) }) };
};
const clientOf = (sdl, rootValue, context?) =>
  createClient({ transport: localTransport({ schema: loadSchema(sdl), rootValue, context }) });

describe('localTransport', () => {
  it('gives ordinary objects, with errors as a server would send them', async () => {
    const onStart = jest.fn();
    const document = 'query A { slow } query B($name: String) { hello(name: $name) fail }';
    const { values } = await collect(
      setUp().query$(document, { operationName: 'B', variables: { name: 'you' }, onStart }),
    );
    expect(values).toStrictEqual([
      {
        data: { hello: 'Hello, you', fail: null },
        errors: [{ message: 'resolver failed', path: ['fail'], locations: [{ line: 1, column: 62 }] }],
      },
    ]);
    expect(onStart).toHaveBeenCalledTimes(1);
  });

  it('runs once for each subscriber, and not before', async () => {
    const { mutate$, stats } = setUp();
    const add$ = mutate$('mutation { add }');
    expect(stats.mutations).toBe(0);
    await collect(add$);
    expect((await collect(add$)).values).toEqual([{ data: { add: 2 } }]);
  });

  it.each(['{ nope }', '{ hello(: }', 'subscription { nope }', 'subscription ($n: Int!) { tick(upTo: $n) { id } }'])(
    'rejects %s with a value',
    async (document) => {
      expect(await collect(setUp().query$(document))).toEqual({
        values: [{ errors: [expect.objectContaining({ message: expect.any(String) })] }],
        completed: true,
      });
    },
  );

  it('streams a subscription to its end', async () => {
    expect(await collect(setUp().subscribe$('subscription { tick { id } }'))).toEqual({
      values: [1, 2, 3].map((id) => ({ data: { tick: { id } } })),
      completed: true,
    });
  });

  it('reports a source that throws as a last result', async () => {
    expect(await collect(setUp().subscribe$('subscription { boom }'))).toEqual({
      values: [{ data: { boom: 1 } }, { errors: [{ message: 'source failed' }] }],
      completed: true,
    });
  });

  it('ends a quiet source when the subscriber leaves', async () => {
    const { subscribe$, stats } = setUp();
    const seen = observe(subscribe$('subscription { tick(upTo: 1, hold: true) { id } }'));
    await until(() => seen.values.length);
    expect(stats.running).toBe(1);
    seen.unsubscribe();
    await until(() => stats.running === 0);
  });

  it('ends a source that starts after the subscriber has left', async () => {
    const { subscribe$, stats } = setUp();
    const onStart = jest.fn();
    subscribe$('subscription { tick(hold: true) { id } }', { onStart }).subscribe().unsubscribe();
    await until(() => stats.started === 1 && stats.running === 0);
    expect(onStart).not.toHaveBeenCalled();
  });

  it('is listening by the time of onStart', async () => {
    const bus = new EventEmitter();
    const { subscribe$ } = clientOf('type Subscription { n: Int }', {
      async *n() {
        for await (const [n] of on(bus, 'n')) return yield { n };
      },
    });
    const { values } = await collect(subscribe$('subscription { n }', { onStart: () => bus.emit('n', 7) }));
    expect(values).toEqual([{ data: { n: 7 } }]);
  });

  it.each([[{ user: 'ann' }], [async ({ extensions }) => extensions]])('passes on the context %p', async (context) => {
    const { query$ } = clientOf('type Query { me: String }', { me: (_, { user }) => user }, context);
    expect((await collect(query$('{ me }', { extensions: { user: 'ann' } }))).values).toEqual([
      { data: { me: 'ann' } },
    ]);
  });

  it('answers a deferred query whole', async () => {
    const sdl = 'directive @defer(if: Boolean! = true, label: String) on INLINE_FRAGMENT type Query { a: Int, b: Int }';
    const { values } = await collect(clientOf(sdl, { a: 1, b: 2 }).query$('{ a ... @defer { b } }'));
    expect(values).toEqual([{ data: { a: 1, b: 2 } }]);
  });
});
