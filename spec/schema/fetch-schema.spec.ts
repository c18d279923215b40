import { buildSchema, printSchema } from 'graphql';
import { createClient, GraphQLResultError, TransportConnectionError, TransportServerError } from 'rxgql';
import { fetchSchema$, localTransport, withScalars, withValidation } from 'rxgql/schema';
import { defer, EMPTY, of, throwError } from 'rxjs';
import { collect } from '../support/observe.js';

const schema = buildSchema(`
  "The whole" schema { query: Query }
  directive @tag(name: String) repeatable on FIELD
  scalar Url @specifiedBy(url: "https://example.com/url")
  input By @oneOf { id: ID, url: Url }
  type Query { "Finds" find(by: By, old: Int @deprecated): Url }
`);
const local = localTransport({ schema });

/** Fetches from a server that answers with `reject` whenever a query holds one of the `unknown` words. */
async function fetchFrom(unknown, reject, options?) {
  const requests = [];
  const transport = (request) => {
    requests.push(request);
    const word = unknown.find((each) => request.query.includes(each));
    return word ? reject(word) : local(request);
  };
  const { values, error } = await collect(fetchSchema$(createClient({ transport }), options));
  return { sdl: values[0] && printSchema(values[0]), error, requests };
}
const naming = (word) => of({ errors: [{ message: `Cannot query field "${word}" on type "__Type".` }] });

describe('fetchSchema$', () => {
  it('gets all of a modern schema in one request, with the headers given', async () => {
    const { sdl, requests } = await fetchFrom([], naming, { headers: { a: 'b' } });
    expect(sdl).toBe(printSchema(schema));
    expect(requests).toMatchObject([{ headers: { a: 'b' } }]);
  });

  it('can leave out descriptions', async () => {
    expect((await fetchFrom([], naming, { descriptions: false })).sdl).not.toMatch(/Finds|The whole/);
  });

  it('gives up only what the server names', async () => {
    const { sdl, requests } = await fetchFrom(['specifiedByURL'], naming);
    expect(sdl).toBe(printSchema(schema).replace(/ @specifiedBy.*/, ''));
    expect(requests).toHaveLength(2);
  });

  it.each([
    ['names one field at a time', naming],
    ['masks its errors', () => of({ errors: [{ message: 'Bad request' }] })],
    ['answers 400 with no GraphQL in it', () => throwError(() => new TransportServerError('400', { status: 400 }))],
    [
      'answers 500',
      (message) => throwError(() => new TransportServerError('500', { status: 500, errors: [{ message }] })),
    ],
  ])('falls back for an old server that %s', async (_, reject) => {
    const { sdl } = await fetchFrom(['isOneOf', 'specifiedByURL', 'isRepeatable'], reject);
    expect(sdl).toContain('directive @tag(name: String) on FIELD');
  });

  it("ends with the server's reason when introspection is off", async () => {
    const { error } = await fetchFrom(['__schema'], () => of({ errors: [{ message: 'Introspection is off' }] }));
    expect(error).toBeInstanceOf(GraphQLResultError);
    expect(error.message).toBe('Introspection is off');
  });

  it.each([new TransportConnectionError('refused'), new TransportServerError('401', { status: 401 })])(
    'does not ask again after %s',
    async (failure) => {
      const { error, requests } = await fetchFrom(['__schema'], () => throwError(() => failure));
      expect(error).toBe(failure);
      expect(requests).toHaveLength(1);
    },
  );

  it('fails if there is no result', async () => {
    expect((await fetchFrom(['__schema'], () => EMPTY)).error.message).toMatch('without a result');
  });

  it('works through the very client that waits for the schema', async () => {
    const schema$ = defer(() => fetchSchema$(client));
    const middleware = [withValidation(schema$), withScalars(schema$, { Url: { parse: String } })];
    const client = createClient({ transport: local, middleware });
    expect((await collect(client.query$('{ find }'))).values).toEqual([{ data: { find: null } }]);
  });
});
