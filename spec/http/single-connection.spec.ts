import { inspect } from 'node:util';
import { createClient, sseTransport, TransportProtocolError, withSharing, withTokenRefresh } from 'rxgql';
import { of } from 'rxjs';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';
import { startSingleConnection } from './single-connection-server.js';

const own = closingAfterEach();
const HELD = 'subscription { tick(upTo: 1, hold: true) { id } }';
const ONCE = 'subscription { tick(upTo: 1) { id } }';
const TICK = { data: { tick: { id: 1 } } };
const TOKEN = 'x-graphql-event-stream-token';

async function setUp({ intercept = undefined, middleware = [], path = '', ...options } = {}) {
  const server = own(await startSingleConnection(intercept));
  const transport = sseTransport({ url: server.url + path, singleConnection: true, ...options });
  const client = createClient({ transport, middleware });
  const hold = async (request = {}) => {
    const seen = observe(client.subscribe$(HELD, request));
    own({ close: seen.unsubscribe });
    await until(() => seen.values.length || seen.error);
    return seen;
  };
  const write = (text) => [...server.streams.values()][0].response.write(text);
  return { ...server, ...client, hold, write, methods: () => server.requests.map(({ method }) => method) };
}

/** Answers each request of a method in one way. */
const answering = (method, status, body: string | ((request) => string) = '', headers = {}) => ({
  intercept: (request, response) =>
    request.method === method &&
    response.writeHead(status, headers).end(typeof body === 'string' ? body : body(request)),
});

describe('requests', () => {
  it('reserves, opens, starts and stops, each with the headers and the query string', async () => {
    const onResponse = jest.fn();
    const { hold, requests, stats } = await setUp({ path: '?a=1#part', headers: { authorization: 'a' }, onResponse });
    await hold();
    (await hold()).unsubscribe();
    await until(() => stats.running === 1 && onResponse.mock.calls.length === 5);
    expect(requests.map(({ method, url, headers }) => [method, url, headers.authorization, !!headers[TOKEN]])).toEqual([
      ['PUT', '/graphql?a=1', 'a', false],
      ['GET', '/graphql?a=1', 'a', true],
      ['POST', '/graphql?a=1', 'a', true],
      ['POST', '/graphql?a=1', 'a', true],
      ['DELETE', '/graphql?a=1&operationId=2', 'a', true],
    ]);
  });

  it('sends a query or mutation as one request of its own', async () => {
    const { hold, query$, methods } = await setUp();
    await hold();
    expect((await collect(query$('{ hello }'))).values).toEqual([{ data: { hello: 'Hello, world' } }]);
    expect((await collect(query$('mutation { add }'))).values).toEqual([{ data: { add: 1 } }]);
    expect(methods()).toEqual(['PUT', 'GET', 'POST', 'POST', 'POST']);
  });

  it('sends nothing for variables that cannot be sent', async () => {
    const { subscribe$, methods } = await setUp();
    const { error } = await collect(subscribe$(HELD, { variables: { ids: new Set() } }));
    expect([error.name, methods()]).toEqual(['TypeError', []]);
  });

  it('reads on while one subscriber pauses', async () => {
    expect((await (await setUp()).hold({ pause$: of(true) })).values).toEqual([TICK]);
  });
});

describe('credentials', () => {
  it.each([
    ['alone', []],
    ['under withSharing', [withSharing()]],
  ])('keeps users on streams of their own, %s', async (_, middleware) => {
    let user;
    const { hold, requests, streams } = await setUp({ headers: () => ({ authorization: user }), middleware });
    for (user of ['ann', 'bob']) await hold();
    await hold({ headers: { authorization: 'ann' } });
    await hold({ headers: { authorization: 'cy' } });
    expect(streams.size).toBe(3);
    const pairs = requests.filter(({ headers }) => headers[TOKEN]).map(({ headers: h }) => h[TOKEN] + h.authorization);
    expect(new Set(pairs).size).toBe(3);
  });

  it.each(['PUT', 'GET', 'POST'])('renews them when the %s is refused', async (method) => {
    let authorization = 'old';
    const { hold } = await setUp({
      intercept: (request, response) =>
        request.method === method && request.headers.authorization === 'old' && response.writeHead(401).end(),
      headers: () => ({ authorization }),
      middleware: [withTokenRefresh(() => (authorization = 'new'))],
    });
    expect((await hold()).values).toEqual([TICK]);
  });

  const headers = { authorization: 'Bearer s3cret-of-the-user' };
  const expectRedacted = (error) => {
    expect(error.message).toContain('echo');
    expect(inspect(error, { depth: 9 })).not.toMatch(/s3cret-of|of-this-stream/);
  };
  const echo = ({ headers }) => `echo ${headers.authorization} ${headers[TOKEN]}`;

  it.each(['PUT', 'GET', 'POST'])('shows neither them nor the token when the %s is echoed', async (method) => {
    const { hold } = await setUp({ ...answering(method, 403, echo), headers });
    expectRedacted((await hold()).error);
  });

  it.each([
    (text) => `event: next\ndata: ${text}\n\n`,
    (text) => `event: next\ndata: {"id":"1","payload":"${text}"}\n\n`,
    (text) => `event: error\ndata: {"id":"1","payload":[{"message":"${text}"}]}\n\n`,
  ])('shows neither when an event echoes them (%#)', async (toEvent) => {
    const { hold, write, requests } = await setUp({ headers });
    const seen = await hold();
    write(toEvent(echo(requests[1])));
    await seen.done;
    expectRedacted(seen.error);
  });
});

describe('failures', () => {
  it.each([
    [405, 'Method Not Allowed'],
    [200, '<!doctype html>'],
    [201, ''],
    [201, 'two\nlines'],
  ])('says that a server lacks the mode if it answers the PUT with %i %j', async (status, body) => {
    const { hold } = await setUp(answering('PUT', status, body));
    const { error } = await hold();
    expect(error).toMatchObject({ retryable: false, message: expect.stringContaining('no single-connection mode') });
  });

  it.each(['PUT', 'GET', 'POST'])('may retry a 503 to the %s, and names the endpoint once', async (method) => {
    const { hold, url } = await setUp(answering(method, 503, '', { 'retry-after': '2' }));
    const { error } = await hold();
    expect(error).toMatchObject({ status: 503, retryable: true, retryAfter: 2000, liveFor: 0 });
    expect(error.message).toBe(`The server answered with status 503 (${url})`);
  });

  it('refuses a GET that brings no event stream', async () => {
    const { hold } = await setUp(answering('GET', 200, '<p>', { 'content-type': 'text/html' }));
    expect((await hold()).error).toBeInstanceOf(TransportProtocolError);
  });

  it('opens a new stream once the server has forgotten one, and leaves the others on the old', async () => {
    const { hold, streams, methods } = await setUp();
    const first = await hold();
    streams.clear();
    expect((await hold()).error).toMatchObject({ retryable: true, message: expect.stringContaining('sticky') });
    expect((await hold()).values).toEqual([TICK]);
    expect(methods().filter((method) => method === 'PUT')).toHaveLength(2);
    expect(first.error).toBeUndefined();
  });

  it('fails every operation when the stream ends, even cleanly', async () => {
    const { hold, streams } = await setUp();
    const seen = [await hold(), await hold()];
    [...streams.values()][0].response.end();
    await Promise.all(seen.map(({ done }) => done));
    for (const { error } of seen) expect(error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
  });

  it("ends only the operation that a gateway's announcement is for", async () => {
    const { hold, write, stats } = await setUp();
    const [first, second] = [await hold(), await hold()];
    write(
      'event: next\ndata: {"id":"1","payload":{"errors":[{"message":"x","extensions":{"code":"SCHEMA_RELOAD"}}]}}\n\n',
    );
    await until(() => first.error && stats.running === 1);
    expect([first.error.retryable, second.error]).toEqual([true, undefined]);
  });

  it.each(['event: next\ndata: {"payload":{"data":{}}}\n\n', 'event: other\ndata: {"id":"1"}\n\n'])(
    'gives %j to onMalformedPart, or else fails',
    async (event) => {
      const onMalformedPart = jest.fn();
      const [lenient, strict] = [await setUp({ onMalformedPart }), await setUp()];
      const seen = [await lenient.hold(), await strict.hold()];
      for (const { write } of [lenient, strict]) write(event);
      await until(() => onMalformedPart.mock.calls.length && seen[1].error);
      expect(seen.map(({ error }) => error)).toEqual([undefined, expect.any(TransportProtocolError)]);
    },
  );

  it('fails only the operation whose onStart throws', async () => {
    const { hold, subscribe$ } = await setUp();
    const [first, mistake] = [await hold(), new Error('mistake')];
    const onStart = () => {
      throw mistake;
    };
    expect(await collect(subscribe$(ONCE, { onStart }))).toEqual({ values: [], error: mistake, completed: false });
    expect(first.error).toBeUndefined();
  });
});
