import fc from 'fast-check';
import { from, map } from 'rxjs';
import { createClient } from 'rxgql';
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
