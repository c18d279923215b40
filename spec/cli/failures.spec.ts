import { TransportTimeoutError } from 'rxgql';
import { throwError } from 'rxjs';
import { withCommandWording } from '../../lib/cli/wording.js';
import { collect } from '../support/observe.js';
import { rxgql, serveRaw, serveSocket } from './support.js';

const flagsFor = (transport) => ['-t', transport, ...(transport === 'appsync' ? ['--api-key', 'key'] : [])];

describe.each(['http', 'sse', 'ws', 'graphql-ws', 'phoenix', 'appsync'])('a silent server over %s', (transport) => {
  it.each(['{ a }', 'subscription { a }'])('ends %s after --retry', async (query) => {
    const { url } = await serveSocket();
    const { code, stderr } = await rxgql([url, ...flagsFor(transport), '--timeout', '100', '--retry', '1'], query);
    const message = `rxgql: No answer from \\S+ within --timeout \\(100 ms\\)`;
    expect([code, stderr]).toEqual([3, expect.stringMatching(`^${message}; retry 1 in \\d+ ms\n${message}\n$`)]);
  });
});

describe('a mutation that times out', () => {
  const mutate = (url, transport, timeout) =>
    rxgql([url, ...flagsFor(transport), '--timeout', timeout, '--retry', '1'], 'mutation { a }');
  const MAY_HAVE_RUN = /^rxgql: No answer .* --timeout .*; the mutation may have run\n$/;

  it.each(['ws', 'phoenix'])('is retried over %s if it never left', async (transport) => {
    const { stderr } = await mutate((await serveSocket()).url, transport, '100');
    expect(stderr).toContain('retry 1');
    expect(stderr).not.toContain('may have run');
  });

  it.each(['ws', 'phoenix'])('is not retried over %s once it has left', async (transport) => {
    const { url, upgrades } = await serveSocket((message, send) => {
      if (message.type === 'connection_init') send({ type: 'connection_ack' });
      if (message[3] === 'phx_join') send([...message.slice(0, 3), 'phx_reply', { status: 'ok', response: {} }]);
    });
    expect((await mutate(url, transport, '2s')).stderr).toMatch(MAY_HAVE_RUN);
    expect(upgrades).toHaveLength(1);
  });

  it.each(['http', 'sse', 'appsync'])('is not retried over %s', async (transport) => {
    expect((await mutate((await serveSocket()).url, transport, '100')).stderr).toMatch(MAY_HAVE_RUN);
  });

  it('is not retried when an event stream opens and stays empty', async () => {
    const { url } = await serveRaw((response) =>
      response.setHeader('content-type', 'text/event-stream').write(':\n\n'),
    );
    expect((await mutate(url, 'sse', '300')).stderr).toMatch(MAY_HAVE_RUN);
  });
});

describe('the message for a deadline', () => {
  it.each([
    ['ackTimeout', {}, 'No answer from URL within 7 ms, which --timeout can change'],
    ['ackTimeout', { timeout: '7' }, 'No answer from URL within --timeout (7 ms)'],
    ['keepAliveTimeout', { timeout: '1' }, 'URL was silent for 7 ms, which --idle-timeout can change'],
    ['pongTimeout', { timeout: '7', 'idle-timeout': '7' }, 'URL did not answer a ping within 7 ms'],
    [
      'idleTimeout',
      { 'idle-timeout': '7' },
      'URL was silent for --idle-timeout (7 ms); a proxy may be buffering the response',
    ],
  ])('of %s with the flags %j', async (option, flags, message) => {
    const failing = () => throwError(() => new TransportTimeoutError('', { option, limit: 7, liveFor: 3 }));
    const { error } = await collect(withCommandWording('URL', flags)(failing)({}));
    expect(error).toBeInstanceOf(TransportTimeoutError);
    expect(error).toMatchObject({ message, retryable: true, liveFor: 3 });
  });

  it("leaves a server's words alone, even the name of an option", async () => {
    const { url } = await serveRaw((response) => response.writeHead(400).end('ackTimeout passed within timeout'));
    expect((await rxgql([url], '{ a }')).stderr).toContain('ackTimeout passed within timeout');
  });
});

it.each([
  [406, '', 'over HTTP (status 406); try --transport ws'],
  [
    200,
    '{"data":{"a":null},"errors":[{"message":"Cannot return null for non-nullable field Subscription.a.","path":["a"]}]}',
    'field Subscription.a.); try --transport ws',
  ],
])("keeps the server's reason for not streaming: %d %s", async (status, body, message) => {
  const { url } = await serveRaw((response) => response.writeHead(status).end(body));
  expect((await rxgql([url], 'subscription { a }')).stderr).toContain(message);
});
