import { Readable } from 'node:stream';
import { buildSchema } from 'graphql';
import { createClient, httpTransport } from 'rxgql';
import { localTransport, withScalars, withValidation } from 'rxgql/schema';
import { BehaviorSubject, throwError } from 'rxjs';
import { collect, observe, until } from '../support/observe.js';

const schema = buildSchema(`
  scalar Big scalar Bag
  input By { n: Big }
  type Query { double(n: Big): Big, find(ns: [Big], by: By, bys: [By], bag: Bag): String }
  type Subscription { count: Int }
`);
const rootValue = { double: ({ n }) => String(2n * BigInt(n)), find: (args) => JSON.stringify(args) };
const scalars = withScalars(schema, {
  Big: { parse: BigInt, serialize: String },
  Bag: { serialize: (map) => Object.fromEntries(map) },
});
const FIND = 'query ($ns: [Big], $by: By, $bys: [By], $bag: Bag) { find(ns: $ns, by: $by, bys: $bys, bag: $bag) }';

describe("GraphQL Code Generator's string documents", () => {
  class TypedDocumentString extends String {}
  const { query$ } = createClient({
    transport: localTransport({ schema, rootValue }),
    middleware: [scalars, withValidation(schema)],
  });

  it('are converted and run', async () => {
    const document = new TypedDocumentString('query ($n: Big) { double(n: $n) }');
    expect((await collect(query$(document, { variables: { n: 2n } }))).values).toEqual([{ data: { double: 4n } }]);
  });

  it('are validated', async () => {
    const { values } = await collect(query$(new TypedDocumentString('{ doubel }')));
    expect(values[0].errors[0].message).toContain('Did you mean "double"');
  });
});

describe('a Map, Set or stream under withScalars', () => {
  async function send(variables, json?) {
    const fetch = jest.fn(async () => Response.json({ data: {} }));
    const transport = httpTransport({ url: 'http://127.0.0.1/graphql', fetch, json });
    const { error } = await collect(createClient({ transport, middleware: [scalars] }).query$(FIND, { variables }));
    return error?.message ?? JSON.parse(fetch.mock.calls[0][1].body).variables;
  }

  it.each([
    ['Set at variables.ns', { ns: new Set([1]) }],
    ['Map at variables.by', { by: new Map([['n', 1]]) }],
    ['stream at variables.ns', { ns: Readable.from([1]) }],
  ])('is left for the transport to refuse: %s', async (where, variables) => {
    expect(await send(variables)).toContain(where);
  });

  it('is left for a custom json to encode', async () => {
    const stringify = (value) => JSON.stringify(value, (_, each) => (each instanceof Set ? [...each] : each));
    expect(await send({ ns: new Set([1, 2]) }, { parse: JSON.parse, stringify })).toEqual({ ns: [1, 2] });
  });

  it('goes to the serializer of a scalar', async () => {
    expect(await send({ bag: new Map([['a', 1]]) })).toEqual({ bag: { a: 1 } });
  });
});

describe('localTransport', () => {
  const { query$ } = createClient({ transport: localTransport({ schema, rootValue }) });

  it.each([
    ['Map at $by', { by: new Map([['n', 1]]) }],
    ['Set at $by', { by: new Set([1]) }],
    ['Map at $bys[0]', { bys: [new Map()] }],
    ['stream at $bys', { bys: Readable.from([]) }],
  ])('refuses the %s, which would be read as an empty object', async (where, variables) => {
    expect((await collect(query$(FIND, { variables }))).error.message).toContain(where);
  });

  it('reads a Set as a list', async () => {
    const { values } = await collect(query$(FIND, { variables: { bys: new Set([{ n: 1 }]) } }));
    expect(values).toEqual([{ data: { find: '{"bys":[{"n":1}]}' } }]);
  });

  function counting(pause$) {
    const source = { pulled: 0 };
    async function* count() {
      while (source.pulled < 5) yield { count: ++source.pulled };
    }
    const { subscribe$ } = createClient({ transport: localTransport({ schema, rootValue: { count } }) });
    return { source, counts$: subscribe$('subscription { count }', { pause$ }) };
  }

  it('holds its source back while paused, and loses nothing', async () => {
    const pause$ = new BehaviorSubject(true);
    const { source, counts$ } = counting(pause$);
    const seen = observe(counts$);
    await until(() => source.pulled > 0);
    await new Promise(setImmediate);
    expect([source.pulled, seen.values]).toEqual([1, []]);
    pause$.next(false);
    await seen.done;
    expect(seen.values.map(({ data }) => data.count)).toEqual([1, 2, 3, 4, 5]);
    expect(pause$.observed).toBe(false);
  });

  it('fails with the error of pause$', async () => {
    const error = new Error('mine');
    expect((await collect(counting(throwError(() => error)).counts$)).error).toBe(error);
  });
});
