import fc from 'fast-check';
import { concat, from, map, throwError } from 'rxjs';
import { createClient, TransportConnectionError, TransportError } from 'rxgql';
import { observe } from '../support/observe.js';

function freeze(value) {
  if (typeof value === 'object' && value) Object.values(Object.freeze(value)).forEach(freeze);
  return value;
}

/** Runs payloads through a client. All is frozen, so a change to a payload or to an earlier snapshot throws. */
function merged(payloads, query = '{ ... @defer { a } }') {
  const middleware = [(next) => (request) => next(request).pipe(map(freeze))];
  return observe(createClient({ transport: () => from(freeze(payloads)), middleware }).query$(query));
}
const last = (payloads) => merged(payloads).values.at(-1);
const error = (message) => ({ message });

it('merges objects by key and lists by index, and shares what a patch does not touch', () => {
  const { values } = merged([
    { data: { user: { friends: [{ id: 1 }, { id: 2 }] }, other: { big: [1] } }, hasNext: true },
    { incremental: [{ path: ['user'], data: { friends: [{ name: 'a' }, { name: 'b' }] } }], hasNext: false },
  ]);
  expect(values[1].data.user.friends).toEqual([
    { id: 1, name: 'a' },
    { id: 2, name: 'b' },
  ]);
  expect(values[1].data.other).toBe(values[0].data.other);
});

it('follows pending paths, subPath, and paths into data of the same payload', () => {
  const result = last([
    { data: { a: { b: {} } }, pending: [{ id: '0', path: ['a'] }], hasNext: true },
    {
      pending: [{ id: '1', path: ['a', 'b', 'list'] }],
      incremental: [
        { id: '0', subPath: ['b'], data: { list: [1] } },
        { id: '1', items: [2, null], path: ['ignored'] },
      ],
      completed: [{ id: '0' }, { id: '1' }],
      hasNext: false,
    },
  ]);
  expect(result).toEqual({ data: { a: { b: { list: [1, 2, null] } } }, hasNext: false });
});

it('keeps delivered data when a part fails, and gathers errors and extensions from every level', () => {
  const result = last([
    { data: { a: { b: 1 }, list: [1] }, errors: [error('first')], extensions: { x: 1, y: 1 }, hasNext: true },
    { incremental: [{ path: ['a'], data: null, errors: [error('defer')], extensions: { y: 2 } }], hasNext: true },
    { incremental: [{ path: ['list'], items: null, errors: [error('stream')] }], extensions: null, hasNext: true },
    { completed: [{ id: '9', errors: [error('completed')] }], hasNext: false },
  ]);
  expect(result).toEqual({
    data: { a: { b: 1 }, list: [1] },
    errors: ['first', 'defer', 'stream', 'completed'].map(error),
    extensions: { x: 1, y: 2 },
    hasNext: false,
  });
});

it('reads the early draft, with data and path at the top', () => {
  const result = last([
    { data: { a: {} }, hasNext: true },
    { data: { b: 1 }, path: ['a'], errors: [error('e')], hasNext: false },
  ]);
  expect(result).toEqual({ data: { a: { b: 1 } }, errors: [error('e')], hasNext: false });
});

it('keeps the data when bare errors end the operation, as they do on a socket', () => {
  const { values, completed } = merged([{ data: { a: 1 }, hasNext: true }, { errors: [error('gone')] }]);
  expect([values[1], completed]).toEqual([{ data: { a: 1 }, errors: [error('gone')], hasNext: false }, true]);
});

it('starts afresh at each event of a subscription', () => {
  const patch = { incremental: [{ path: [], data: { b: 1 }, errors: [error('old')] }], hasNext: false };
  const { values } = merged(
    [{ data: { a: 1 }, hasNext: true }, patch, { data: { a: 2 }, hasNext: true }],
    'subscription { ... @defer { b } }',
  );
  expect(values[2]).toEqual({ data: { a: 2 }, hasNext: true });
});

it('treats __proto__ as plain data', () => {
  const { data } = last(
    JSON.parse(`[
      { "data": { "a": {} }, "hasNext": true },
      { "incremental": [{ "path": ["a"], "data": { "__proto__": { "x": 1 } } }], "hasNext": true },
      { "incremental": [{ "path": ["a", "__proto__"], "data": { "y": 2 } }], "hasNext": false }
    ]`),
  );
  expect(JSON.stringify(data)).toBe('{"a":{"__proto__":{"x":1,"y":2}}}');
  expect([data.a.x, {}.x, {}.y]).toEqual([undefined, undefined, undefined]);
});

it.each([
  { path: ['__proto__'], data: { x: 1 } },
  { path: ['constructor', 'prototype'], data: { x: 1 } },
  { path: ['missing'], data: { x: 1 } },
  { path: ['list', 5], items: [1] },
  { path: ['list', 'length'], items: [1] },
  { path: [0], items: [1] },
  { id: 'unknown', data: { x: 1 } },
])('refuses the patch %j, which has no place', (entry) => {
  const { values, error } = merged([
    { data: { list: [] }, hasNext: true },
    { incremental: [entry], hasNext: false },
  ]);
  expect(values).toHaveLength(1);
  expect(error).toMatchObject({ name: 'TransportProtocolError', message: expect.stringContaining('has no place') });
  expect({}.x).toBeUndefined();
});

it('does not complete while parts are due', () => {
  expect(merged([{ data: {}, hasNext: true }]).error.message).toBe('The result ended before its deferred parts came');
});

it('rebuilds any result from its pieces, in either format and any grouping', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('value'), { noNullPrototype: true }),
    value: fc.oneof({ maxDepth: 3 }, fc.integer(), tie('tree'), fc.array(tie('tree'), { maxLength: 3 })),
  }));
  const property = fc.property(tree, fc.boolean(), fc.integer({ min: 1, max: 5 }), (whole, current, size) => {
    const shell = (value) => (Array.isArray(value) ? [] : typeof value === 'object' ? {} : value);
    const piecesOf = (value, path) =>
      Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, child]) => [
        Array.isArray(value)
          ? { items: [shell(child)], path: current ? path : [...path, +key] }
          : { data: { [key]: shell(child) }, path },
        ...piecesOf(child, [...path, Array.isArray(value) ? +key : key]),
      ]);
    const pieces = piecesOf(whole, []).map((piece, id) => (current ? { ...piece, id: `${id}` } : piece));
    const payloads = [{ data: {}, hasNext: true }];
    while (pieces.length) {
      const incremental = pieces.splice(0, size);
      payloads.push({ incremental, hasNext: true, ...(current && { pending: incremental }) });
    }
    expect(last([...payloads, { hasNext: false }])).toEqual({ data: whole, hasNext: false });
  });
  fc.assert(property, { numRuns: 300 });
});

it('does not give a failed event the data of the one before', () => {
  const failed = { data: null, errors: [error('failed')], hasNext: false };
  expect(last([{ data: { a: 1 }, hasNext: false }, failed])).toEqual(failed);
});

it('passes an ordinary result on as the same object', () => {
  const result = { data: { a: 1 } };
  expect(merged([result]).values[0]).toBe(result);
});

describe('a patch that comes early', () => {
  const first = { data: { me: { friend: null, list: [] } }, hasNext: true };
  const patches = (...incremental) => ({ incremental, hasNext: true });
  const end = { hasNext: false };

  it('waits for its parent, whose placeholder does not wipe it', () => {
    const { values } = merged([
      first,
      patches({ path: ['me', 'friend'], data: { bio: 'b' }, errors: [error('early')] }),
      patches({ path: ['me'], data: { friend: { id: 2, bio: null } } }),
      end,
    ]);
    expect(values[1]).toEqual({ ...first, errors: [error('early')] });
    expect(values[3]).toEqual({
      data: { me: { friend: { id: 2, bio: 'b' }, list: [] } },
      errors: [error('early')],
      ...end,
    });
  });

  it('waits for the items before it, and leaves no hole meanwhile', () => {
    const item = (index) => patches({ path: ['me', 'list', index], items: [index] });
    const { values } = merged([first, item(2), item(1), item(0), end]);
    expect(values.map(({ data }) => data.me.list)).toEqual([[], [], [], [0, 1, 2], [0, 1, 2]]);
  });

  it('waits for its id to be announced, and keeps its turn', () => {
    const announced = { pending: [{ id: '0', path: ['me', 'list'] }], ...patches({ id: '0', items: [2] }) };
    expect(last([first, patches({ id: '0', items: [1] }), announced, end]).data.me.list).toEqual([1, 2]);
  });

  it.each(['query', 'subscription'])('waits for the first payload of a %s', (kind) => {
    const { values } = merged(
      [patches({ path: ['a'], data: { b: 1 } }), { data: { a: {} }, hasNext: false }],
      `${kind} { a { ... @defer { b } } }`,
    );
    expect(values).toEqual([{ data: { a: { b: 1 } }, hasNext: false }]);
  });

  it('waits for a parent that comes as a patch for the root, with no path', () => {
    const early = patches({ path: ['me'], data: { bio: 'b' } });
    const result = last([{ data: { me: null }, hasNext: true }, early, { data: { me: { id: 1 } }, ...end }]);
    expect(result.data).toEqual({ me: { id: 1, bio: 'b' } });
  });

  it('gives the same result in any order of the patches', () => {
    const all = [
      { path: ['me'], data: { friend: { pets: [], bio: null } } },
      { path: ['me', 'friend'], data: { bio: 'b' } },
      { path: ['me', 'friend', 'pets', 0], items: [{ id: 0 }, null] },
      { path: ['me', 'friend', 'pets', 2], items: [{ id: 2, owner: null }] },
      { path: ['me', 'friend', 'pets', 2], data: { owner: { id: 1 } } },
      { path: ['me', 'friend', 'pets', 2, 'owner'], data: { name: 'n' } },
      { path: ['me', 'friend', 'pets', 1], data: { underNull: true } },
      { data: { me: null, root: 1 } },
    ];
    const pets = [{ id: 0 }, null, { id: 2, owner: { id: 1, name: 'n' } }];
    const property = fc.property(fc.shuffledSubarray(all, { minLength: all.length }), (order) => {
      const { values, completed } = merged([first, ...order.map((patch) => patches(patch)), end]);
      expect(values.at(-1).data).toEqual({ me: { friend: { pets, bio: 'b' }, list: [] }, root: 1 });
      expect([values.length, completed]).toEqual([all.length + 2, true]);
    });
    fc.assert(property, { numRuns: 200 });
  });
});

describe('a patch that comes late', () => {
  it('is applied after its id has completed', () => {
    const result = last([
      { data: { a: {} }, pending: [{ id: '0', path: ['a'] }], hasNext: true },
      { completed: [{ id: '0' }], hasNext: true },
      { incremental: [{ id: '0', data: { b: 1 } }], hasNext: false },
    ]);
    expect(result.data).toEqual({ a: { b: 1 } });
  });

  it('is applied after the last payload, and does not open the result again', () => {
    const { values, completed } = merged([
      { data: { a: 1 }, hasNext: true },
      { hasNext: false },
      { incremental: [{ path: [], data: { b: 2 } }], hasNext: true },
    ]);
    expect([values.at(-1), completed]).toEqual([{ data: { a: 1, b: 2 }, hasNext: false }, true]);
  });
});

describe('a patch that never finds its place', () => {
  const good = { path: [], data: { ok: true } };
  const orphan = { path: ['a', 'b', 'c'], data: { secret: 'token' } };

  it.each([
    ['a null', { a: null }, {}],
    ['a fragment that failed', { a: {} }, { incremental: [{ path: ['a'], data: null, errors: [error('e')] }] }],
    [
      'an id that failed',
      { a: {} },
      { pending: [{ id: '0', path: ['a'] }], completed: [{ id: '0', errors: [error('e')] }] },
    ],
  ])('is dropped under %s', (_, data, cause) => {
    const { values, completed } = merged([
      { data, hasNext: true },
      { incremental: [orphan, good], hasNext: true },
      { ...cause, hasNext: false },
    ]);
    expect([values.at(-1).data, completed]).toEqual([{ ...data, ok: true }, true]);
  });

  it('is dropped after the item at which its stream failed', () => {
    const failed = { path: ['list', 0], items: null, errors: [error('e')] };
    const { values, completed } = merged([
      { data: { list: [] }, hasNext: true },
      { incremental: [failed, { path: ['list', 1], items: [1] }], hasNext: false },
    ]);
    expect([values.at(-1).data, completed]).toEqual([{ list: [] }, true]);
  });

  it('is otherwise an error that names its path alone, after all the rest', () => {
    const elsewhere = { path: ['z'], data: null, errors: [error('unrelated')] };
    const { values, error: failure } = merged([
      { data: { a: {}, z: {} }, hasNext: true },
      { incremental: [orphan, elsewhere], hasNext: true },
      { incremental: [good], hasNext: false },
    ]);
    expect(values.at(-1).data).toEqual({ a: {}, z: {}, ok: true });
    expect(failure.message).toBe('A deferred patch has no place in the result: data.a.b.c');
  });

  it.each([
    { path: ['list'], data: { length: 0 } },
    { path: ['list', 1], items: 'text' },
    { items: [1] },
    { path: 7, data: {} },
  ])('is an error too if it is the misshapen %j', (patch) => {
    const seen = merged([
      { data: { list: [1] }, hasNext: true },
      { incremental: [patch], hasNext: false },
    ]);
    expect([seen.values.at(-1).data, seen.error.name]).toEqual([{ list: [1] }, 'TransportProtocolError']);
  });
});

describe('delivered data', () => {
  const data = { user: { name: 'a', tags: ['x', { y: 1 }] } };

  it.each([
    { path: [], data: { user: null } },
    { path: ['user'], data: { name: null, tags: [null, { y: null }] } },
    { path: ['user', 'tags', 0], items: [null] },
  ])('survives %j', (patch) => {
    const incremental = [{ ...patch, errors: [error('e')] }];
    expect(
      last([
        { data, hasNext: true },
        { incremental, hasNext: false },
      ]),
    ).toEqual({ data, errors: [error('e')], hasNext: false });
  });

  it('survives a null for the root that has no path', () => {
    expect(
      last([
        { data, hasNext: true },
        { data: { user: null }, hasNext: false },
      ]).data,
    ).toEqual(data);
  });

  it('survives patches for the root that have no path', () => {
    const result = last([
      { data: { user: { id: 1 } }, hasNext: true },
      { data: { user: { id: 1, a: 1 } }, hasNext: true },
      { data: { b: 2 }, hasNext: true },
      { incremental: [{ data: { c: 3 } }], hasNext: true },
      { data: null, hasNext: false },
    ]);
    expect(result.data).toEqual({ user: { id: 1, a: 1 }, b: 2, c: 3 });
  });
});

it('gives each error of a patch a message', () => {
  const incremental = [
    { path: [], data: null, errors: 'denied' },
    { path: [], data: null, errors: [{ code: 7 }] },
  ];
  const { errors } = last([
    { data: {}, hasNext: true },
    { incremental, hasNext: false },
  ]);
  expect(errors).toEqual([error('denied'), { code: 7, message: '{"code":7}' }]);
});

it.each([
  ['2022', {}, { path: ['list', 0] }],
  ['current', { pending: [{ id: '0', path: ['list'] }] }, { id: '0' }],
])('starts afresh when a transport runs a query again by itself, in the %s format', (_, announcement, place) => {
  const first = { data: { list: [] }, ...announcement, hasNext: true };
  const result = last([
    first,
    { incremental: [{ ...place, items: ['old', 'old'], errors: [error('old')] }], hasNext: true },
    first,
    { incremental: [{ ...place, items: ['new'] }], hasNext: false },
  ]);
  expect(result).toEqual({ data: { list: ['new'] }, hasNext: false });
});

describe('the next event of a deferred subscription', () => {
  const query = 'subscription { tick { id ... @defer { note } } }';
  const opening = { data: { tick: { id: 1 } }, errors: [error('old')], extensions: { old: 1 }, hasNext: true };
  const patch = (hasNext) => ({ incremental: [{ path: ['tick'], data: { note: 'x' } }], hasNext });

  it.each([
    [false, { errors: [error('new')], hasNext: false }],
    [false, { errors: [error('new')] }],
    [false, { extensions: { new: 1 } }],
    [false, { data: null, errors: [error('new')], hasNext: false }],
    [true, { errors: [error('new')] }],
    [true, { data: null, errors: [error('new')] }],
    [true, { data: { tick: null }, hasNext: false }],
    [true, { data: { other: 1 }, hasNext: false }],
  ])('repeats nothing after hasNext: %s, if it is %j', (hasNext, event) => {
    const { values, completed } = merged([opening, patch(hasNext), event], query);
    expect([values.slice(2), completed]).toEqual([[event], true]);
  });

  it('is not made of a second ending', () => {
    const again = [{ hasNext: false }, { completed: [{ id: '0' }], hasNext: false }];
    expect(merged([opening, patch(false), ...again], query).values).toHaveLength(2);
  });
});

describe('an error that cuts a result off', () => {
  const first = { data: { a: 1 }, hasNext: true };
  const failureAfter = (payloads, failure) => {
    const transport = () =>
      concat(
        from(payloads),
        throwError(() => failure),
      );
    return observe(createClient({ transport }).query$('{ a ... @defer { b } }')).error;
  };

  it('counts the snapshots, also those from before a restart', () => {
    expect(failureAfter([first, first], new TransportConnectionError('lost')).partialResults).toBe(2);
  });

  it.each([
    ['final', [first], new TransportError('no')],
    ['not from a transport', [first], Object.assign(new Error('mine'), { retryable: true })],
    ['before any snapshot', [], new TransportConnectionError('lost')],
  ])('stays the same object if it is %s', (_, payloads, failure) => {
    expect(failureAfter(payloads, failure)).toBe(failure);
  });
});

it('does not take a fragment that completed well for the reason why a patch has no place', () => {
  const { error: failure } = merged([
    { data: {}, pending: [{ id: '0', path: [] }], hasNext: true },
    { incremental: [{ id: '0', subPath: ['missing'], data: { a: 1 } }], completed: [{ id: '0' }], hasNext: false },
  ]);
  expect(failure.message).toContain('has no place');
});
