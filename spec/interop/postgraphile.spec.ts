// What is particular to PostGraphile 5. scenarios.spec.ts runs the scenario table against it.
import { createClient, httpTransport } from 'rxgql';
import { spawnServer } from '../servers/spawn.js';
import { collect } from '../support/observe.js';

jest.setTimeout(120_000);

let database;
let server;
beforeAll(async () => {
  database = await spawnServer('postgraphile/database.mjs');
  server = await spawnServer('postgraphile/server.mjs', database.url);
});
afterAll(async () => {
  await server?.close();
  await database?.close();
});

it('puts the rows of a streamed list together', async () => {
  const { query$ } = createClient({ transport: httpTransport({ url: server.url }) });
  const { values, error } = await collect(query$('{ allPosts { nodes @stream(initialCount: 1) { title } } }'));
  expect(error).toBeUndefined();
  expect(values[0].hasNext).toBe(true);
  expect(values.at(-1)).toEqual({
    data: { allPosts: { nodes: ['one', 'two', 'three'].map((title) => ({ title })) } },
    hasNext: false,
  });
});
