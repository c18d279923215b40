import { createServer } from 'node:net';
import { createClient, httpTransport, webSocketTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { listen } from '../servers/listen.js';
import { startProxy } from '../servers/proxy.js';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, until } from '../support/observe.js';

const own = closingAfterEach();
const UP = { data: { up: true } };

it.each([
  ['request', (url, network) => httpTransport({ url, timeout: 100, ...network })],
  ['socket', (url, network) => webSocketTransport({ url, ackTimeout: 100, closeDelay: 0, ...network })],
])('a %s that times out leaves no connection to a proxy that has not answered its CONNECT', async (_, connect) => {
  const connects = [];
  const proxy = own(await listen(createServer((socket) => socket.on('data', (bytes) => connects.push(bytes)))));
  const url = `http://127.0.0.1:${proxy.port}`;
  const { query$ } = createClient({ transport: connect(url, nodeNetwork({ proxy: url })) });
  await until(async () => {
    expect((await collect(query$('{ up }'))).error).toMatchObject({ name: 'TransportTimeoutError' });
    return connects.length >= 2;
  });
  await until(() => proxy.sockets.size === 0, 3000);
});

it('a cancelled request does not take the tunnel of another with it', async () => {
  const { url, port } = own(await startScripted(json(UP)));
  const proxy = own(await startProxy(port));
  const { query$ } = createClient({ transport: httpTransport({ url, ...nodeNetwork({ proxy: proxy.url }) }) });
  const cancelled = query$('{ up }').subscribe();
  const kept = collect(query$('{ up }'));
  await new Promise(setImmediate);
  cancelled.unsubscribe();
  expect((await kept).values).toEqual([UP]);
});

it.each(['mira:', ':secret', 'mira:50%'])('a proxy gets the login %j', async (login) => {
  const { url, port } = own(await startScripted(json(UP)));
  const proxy = own(await startProxy(port, login)).url.replace('//', `//${login}@`);
  const { query$ } = createClient({ transport: httpTransport({ url, ...nodeNetwork({ proxy }) }) });
  expect((await collect(query$('{ up }'))).values).toEqual([UP]);
});
