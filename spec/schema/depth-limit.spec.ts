import fc from 'fast-check';
import { buildSchema, Kind, parse, printSchema } from 'graphql';
import { createClient, TransportConnectionError, TransportProtocolError, TransportServerError } from 'rxgql';
import { fetchSchema$, localTransport, withValidation } from 'rxgql/schema';
import { defer, of, throwError } from 'rxjs';
import { collect } from '../support/observe.js';

/** How many fields deep a query goes, its leaves included. */
function depthOf(query: string) {
  const { definitions } = parse(query);
  const below = ({ selectionSet }) => Math.max(0, ...(selectionSet?.selections ?? []).map(of));
  const of = (node) => {
    if (node.kind === Kind.FRAGMENT_SPREAD)
      return below(definitions.find(({ name }) => name.value === node.name.value));
    return below(node) + (node.kind === Kind.FIELD ? 1 : 0);
  };
  return below(definitions[0]);
}

const saying = (message, extensions?) => () => of({ errors: [{ message, extensions }] });

function limited(sdl, limit, reject = saying('Query exceeds max depth')) {
  const schema = buildSchema(sdl);
  const local = localTransport({ schema });
  const requests = [];
  const transport = (request) => {
    requests.push(request);
    return depthOf(request.query) > limit ? reject() : local(request);
  };
  return { expected: printSchema(schema), requests, transport };
}

async function fetchOver(transport, options?) {
  const { values, error } = await collect(fetchSchema$(createClient({ transport }), options));
  return error ?? printSchema(values[0]);
}

const MODERN = `
  scalar Url @specifiedBy(url: "https://example.com/url")
  type Query { find(ids: [ID!]!, old: Int @deprecated): [Url!]! }
`;

describe('fetchSchema$ under a depth limit', () => {
  it.each([
    ['a depth', saying('Query has depth of 15, which exceeds max depth of 10')],
    ['nesting', saying('Query is nested too deep.')],
    ['the operation', saying("'IntrospectionQuery' exceeds maximum operation depth of 10")],
    ['only a code', saying('Rejected', { code: 'MAX_DEPTH_LIMIT' })],
    ['nothing', saying('Unexpected error.')],
    ['a depth under 422', () => throwError(() => new TransportServerError('422: too deep', { status: 422 }))],
  ])('gets all of the schema from a server that names %s', async (_, reject) => {
    const { transport, expected } = limited(MODERN, 10, reject);
    expect(await fetchOver(transport)).toBe(expected);
  });

  const DEEP = `
    directive @scopes(any: [[ID!]!]) on FIELD
    input Area { ring: [[Float!]!]!, old: [[[Int!]!]] @deprecated }
    type Query { shape(near: [[Float!]!], area: Area): [[Float!]!]!, old: [[Int!]!]! @deprecated, flat: Int }
  `;

  it('fetches the rest of the types that the limit cut off, with the headers given', async () => {
    const { transport, expected, requests } = limited(DEEP, 9);
    expect(await fetchOver(transport, { headers: { a: 'b' } })).toBe(expected);
    expect(requests.flatMap(({ variables }) => variables?.name ?? [])).toEqual(['Area', 'Query']);
    for (const { headers } of requests) expect(headers).toEqual({ a: 'b' });
  });

  it('does so through the client that waits for the schema', async () => {
    const middleware = [withValidation(defer(() => fetchSchema$(client)))];
    const client = createClient({ transport: limited(DEEP, 9).transport, middleware });
    expect((await collect(client.query$('{ flat }'))).values).toEqual([{ data: { flat: null } }]);
  });

  it.each([
    ['Query.a', 'type Query { a: [[[Int!]!]!]! }'],
    ['Query.a.b', 'type Query { a(b: [[Int!]!]!): Int }'],
    ['In.a', 'input In { a: [[[Int!]!]!]! } type Query { a(in: In): Int }'],
    ['tag.a', 'directive @tag(a: [[Int!]!]!) on FIELD type Query { a: Int }'],
  ])('names %s when its type cannot be had', async (path, sdl) => {
    const error = await fetchOver(limited(sdl, 9).transport);
    expect(error).toBeInstanceOf(TransportProtocolError);
    expect(error.message).toContain(`The type of ${path} is nested too deeply`);
  });

  it('names the type when the server rejects __type, but passes on a lost connection', async () => {
    const { transport } = limited('type Query { a: [[Int!]!]! }', 9);
    const failing = (answer$) => (request) => (request.variables ? answer$ : transport(request));
    expect((await fetchOver(failing(saying('No')()))).message).toContain('The type of Query.a');
    const lost = new TransportConnectionError('lost');
    expect(await fetchOver(failing(throwError(() => lost)))).toBe(lost);
  });

  it("ends with the server's reason when no query is shallow enough", async () => {
    const { transport, requests } = limited(MODERN, 4);
    expect((await fetchOver(transport)).message).toBe('Query exceeds max depth');
    expect(requests).toHaveLength(9);
  });

  it('gives the exact schema whenever the limit allows it, and otherwise an error', () => {
    const wrapped = (wrappers) => {
      if (wrappers === 0) return 'Int';
      return wrappers % 2 ? `[${wrapped(wrappers - 1)}]` : `${wrapped(wrappers - 1)}!`;
    };
    return fc.assert(
      fc.asyncProperty(fc.nat(7), fc.nat(7), fc.integer({ min: 7, max: 15 }), async (field, argument, limit) => {
        const { transport, expected } = limited(`type Query { a(b: ${wrapped(argument)}): ${wrapped(field)} }`, limit);
        const isReachable = field + 4 <= limit && argument + 5 <= limit;
        expect(await fetchOver(transport)).toEqual(isReachable ? expected : expect.any(TransportProtocolError));
      }),
      { numRuns: 40, seed: 1 },
    );
  });
});
