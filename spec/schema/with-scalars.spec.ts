import fc from 'fast-check';
import { buildSchema, GraphQLScalarType } from 'graphql';
import { createClient } from 'rxgql';
import { localTransport, withScalars } from 'rxgql/schema';
import { from } from 'rxjs';
import { collect } from '../support/observe.js';

const schema = buildSchema(`
  scalar Date scalar Point scalar Upload
  interface Node { at: Date }
  type Post implements Node { at: Date, title: String, edits: [[Date!]], place: Point, route: [Point], next: Post }
  type User implements Node { at: Date, name: String }
  union Hit = Post | User
  input Filter { at: Date, within: [Date], and: [Filter!], file: Upload, text: String }
  type Query { post: Post, node: Node, hits: [Hit], echo(dates: [[Date]]): [[Date]], find(by: Filter, at: Date): Int }
  type Subscription { now: Date }
`);
const codecs = {
  Date: {
    parse: (text) => new Date(new Date(text).toISOString()),
    serialize: (date) => date.toISOString(),
  },
  Point: { parse: ([x, y]) => ({ x, y }) },
};
const date = new Date('2026-01-02T03:04:05.000Z');
const iso = date.toISOString();

async function run(document, results, options?, scalars = codecs) {
  const sent = [];
  const transport = (request) => (sent.push(request.variables), from(results));
  const { query$ } = createClient({ transport, middleware: [withScalars(schema, scalars)] });
  return { sent, ...(await collect(query$(document, options))) };
}

describe('withScalars: results', () => {
  it.each([
    ['aliases', '{ p: post { title: at, at: title } }', (at) => ({ p: { title: at, at: iso } })],
    ['lists and nulls', '{ post { edits next { at } } }', (at) => ({ post: { edits: [[at], null, []], next: null } })],
    ['an interface', '{ node { at } }', (at) => ({ node: { at } })],
    [
      'a union with no __typename',
      '{ hits { ... on Post { a: at } ...U } } fragment U on User { name ... { ... on Node { b: at } } }',
      (at) => ({ hits: [{ a: at }, null, { name: iso, b: at }] }),
    ],
    [
      'a field selected twice',
      '{ post { next { a: at } ...F } } fragment F on Post { next { b: at } }',
      (at) => ({ post: { next: { a: at, b: at } } }),
    ],
    ['a skipped field', '{ post { at, b: at @skip(if: true) } }', (at) => ({ post: { at } })],
    ['a field the schema lacks', '{ post { at, added { at } } }', (at) => ({ post: { at, added: { at: iso } } })],
    ['a fragment cycle', '{ post { ...F } } fragment F on Post { at next { ...F } }', (at) => ({ post: { at } })],
    ['hostile aliases', '{ post { __proto__: at, constructor: at } }', (at) => ({ post: { ['__proto__']: at } })],
  ])('parses through %s, and leaves its input alone', async (_, document, dataWith) => {
    const data = dataWith(iso);
    const { values } = await run(document, [{ data, extensions: { a: 1 } }]);
    expect(values).toEqual([{ data: dataWith(date), extensions: { a: 1 } }]);
    expect(data).toEqual(dataWith(iso));
  });

  it('tells a list from a scalar that is an array', async () => {
    const { values } = await run('{ post { place route } }', [{ data: { post: { place: [1, 2], route: [[3, 4]] } } }]);
    expect(values[0].data.post).toEqual({ place: { x: 1, y: 2 }, route: [{ x: 3, y: 4 }] });
  });

  it('follows operationName', async () => {
    const document = 'query A { post { x: title } } query B { post { x: at } }';
    const transport = () => from([{ data: { post: { x: iso } } }]);
    const { query$ } = createClient({ transport, middleware: [withScalars(schema, codecs)] });
    expect((await collect(query$(document, { operationName: 'A' }))).values[0].data.post.x).toBe(iso);
    expect((await collect(query$(document, { operationName: 'B' }))).values[0].data.post.x).toEqual(date);
  });

  it('reports a value that cannot be parsed, and goes on', async () => {
    const results = [{ data: { now: 'soon' }, errors: [{ message: 'earlier' }] }, { data: { now: iso } }];
    const failure = {
      message: 'Cannot parse now as Date: Invalid time value',
      path: ['now'],
      extensions: { code: 'SCALAR_PARSE_FAILED', value: 'soon' },
    };
    expect((await run('subscription { now }', results)).values).toEqual([
      { data: { now: null }, errors: [{ message: 'earlier' }, failure] },
      { data: { now: date } },
    ]);
  });

  it('keeps what deferred snapshots share, errors included', async () => {
    const { values } = await run('{ node { at } hits { ... on Post { at } } post { ... @defer { at } } }', [
      { data: { node: { at: iso }, hits: [{ at: 'soon' }], post: {} }, hasNext: true },
      { incremental: [{ path: ['post'], data: { at: iso } }], hasNext: false },
    ]);
    expect(values[1].data).toEqual({ node: { at: date }, hits: [{ at: null }], post: { at: date } });
    expect(values[1].data.node).toBe(values[0].data.node);
    expect(values.map(({ errors }) => errors.map(({ path }) => path.join()))).toEqual([['hits,0,at'], ['hits,0,at']]);
  });

  it('rejects a document in which a key may or may not be the scalar', async () => {
    const { values, sent } = await run('{ hits { ... on Post { x: at } ... on User { x: name } } }', []);
    expect(values).toEqual([{ errors: [{ message: expect.stringContaining('Fields "x" conflict') }] }]);
    expect(sent).toEqual([]);
  });

  it('copes with fragments that double at each level', async () => {
    const levels = Array.from(
      { length: 40 },
      (_, n) => `fragment F${n} on Post { a: next { ...F${n + 1} } b: next { ...F${n + 1} } }`,
    );
    const others = levels.join().replace(/\bF(\d)/g, 'G$1');
    const document = `{ post { at ...F0 ...G0 } } ${levels} ${others} fragment F40 on Post { at } fragment G40 on Post { at }`;
    expect((await run(document, [{ data: { post: { at: iso } } }])).values).toEqual([{ data: { post: { at: date } } }]);
  });
});

describe('withScalars: variables', () => {
  const document = 'query ($by: Filter, $at: Date) { find(by: $by, at: $at) }';

  it('serialises through input objects and lists, and leaves the rest', async () => {
    const file = new Blob(['x']);
    const variablesWith = (at) => ({
      at,
      by: { at: null, text: undefined, within: at, and: [{ within: [at, null], file }], unknown: date },
      undeclared: date,
    });
    const variables = variablesWith(date);
    const { sent } = await run(document, [], { variables });
    expect(sent).toStrictEqual([variablesWith(iso)]);
    expect(sent[0].by.and[0].file).toBe(file);
    expect(variables).toStrictEqual(variablesWith(date));
  });

  it.each([
    [codecs, 'date.toISOString is not a function'],
    [{ Date: { serialize: () => undefined } }, 'serialize returned undefined'],
  ])('names a variable that cannot be serialised, and sends nothing', async (scalars, reason) => {
    const { error, sent } = await run(document, [], { variables: { by: { and: [{ at: 5 }] } } }, scalars);
    expect(error.message).toBe(`Cannot serialize $by.and[0].at as Date: ${reason}`);
    expect(sent).toEqual([]);
  });

  it('returns any nested lists of dates unchanged from an echo', async () => {
    const transport = localTransport({ schema, rootValue: { echo: ({ dates }) => JSON.parse(JSON.stringify(dates)) } });
    const scalars = {
      Date: new GraphQLScalarType({ name: 'Date', parseValue: (n) => new Date(n), serialize: Number }),
    };
    const { query$ } = createClient({ transport, middleware: [withScalars(schema, scalars)] });
    const lists = fc.array(fc.option(fc.array(fc.option(fc.date({ noInvalidDate: true })))));
    await fc.assert(
      fc.asyncProperty(lists, async (dates) => {
        const { values } = await collect(
          query$('query ($dates: [[Date]]) { echo(dates: $dates) }', { variables: { dates } }),
        );
        expect(values).toEqual([{ data: { echo: dates } }]);
      }),
    );
  });
});

it.each([
  [{ Dat: codecs.Date }, 'no scalar Dat. Its custom scalars: Date, Point, Upload'],
  [{ Post: codecs.Date }, 'no scalar Post'],
  [{ Date: String }, 'needs a parse function'],
  [{ Date: { parse: 1 } }, 'needs a parse function'],
])('withScalars refuses the codecs %j at once', (scalars, message) => {
  expect(() => withScalars(schema, scalars)).toThrow(message);
});
