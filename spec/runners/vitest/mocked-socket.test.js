import { createClient, webSocketTransport } from 'rxgql';
import { actionCableTransport } from 'rxgql/actioncable';
import { phoenixTransport } from 'rxgql/phoenix';
import { afterEach, expect, it, vi } from 'vitest';
import { useServerAsBase } from './operations.js';

const origin = useServerAsBase().replace('http', 'ws');

afterEach(() => vi.unstubAllGlobals());

it.each([
  ['webSocketTransport', webSocketTransport, '/mocked'],
  ['phoenixTransport', phoenixTransport, '/mocked/websocket?vsn=2.0.0'],
  ['actionCableTransport', actionCableTransport, '/mocked'],
])("%s opens a test's own WebSocket class", async (_, makeTransport, path) => {
  const urls = [];
  class MockSocket {
    constructor(url) {
      urls.push(url);
    }
    close() {}
  }
  vi.stubGlobal('WebSocket', MockSocket);

  const transport = makeTransport({ url: '/mocked', closeDelay: 0 });
  const subscription = createClient({ transport }).subscribe$('subscription { tide }').subscribe();
  await vi.waitFor(() => expect(urls).toEqual([origin + path]));
  subscription.unsubscribe();
});
