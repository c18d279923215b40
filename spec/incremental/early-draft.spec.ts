// An early draft of the format sends a streamed item as `data`, as PostGraphile 5 does.
import fc from 'fast-check';
import { createClient } from 'rxgql';
import { from } from 'rxjs';
import { toResult } from '../../lib/core/result.js';
import { collect } from '../support/observe.js';

async function lastOf(...payloads: object[]) {
  const results = [...payloads.map((payload) => ({ ...payload, hasNext: true })), { hasNext: false }].map(toResult);
  const { values, error } = await collect(createClient({ transport: () => from(results) }).query$('{ list @stream }'));
  return error ?? values.at(-1).data;
}

it('puts items of any type in their places, in whatever order they come', async () => {
  const item = fc.constantFrom(0, 1, '', 'a', false, null, { n: 1 }, [1]);
  const orders = fc.array(item, { maxLength: 6 }).chain((list) => {
    const indices = [...list.keys()];
    return fc.tuple(fc.constant(list), fc.shuffledSubarray(indices, { minLength: list.length }));
  });
  await fc.assert(
    fc.asyncProperty(orders, async ([list, order]) => {
      const patches = order.map((index) => ({ data: list[index], path: ['list', index] }));
      expect(await lastOf({ data: { list: [] } }, ...patches)).toEqual({ list });
    }),
  );
});

it("tells an item from an item's deferred fields", async () => {
  const patches = [
    { data: { a: 2 }, path: ['list', 1] },
    { data: { b: 1 }, path: ['list', 0] },
    { data: { b: 2 }, path: ['list', 1] },
  ];
  expect(await lastOf({ data: { list: [{ a: 1 }] } }, ...patches)).toEqual({
    list: [1, 2].map((n) => ({ a: n, b: n })),
  });
});
