import { createClient, fromGraphQLWs, webSocketTransport } from 'rxgql';
import { closingAfterEach } from '../support/closing.js';
import { observe } from '../support/observe.js';
import { fakeSockets } from './fake-socket.js';

// A page that is being left for as long as something watches it.
let mockWatchers = 0;
jest.mock('#page', () => {
  const { NEVER, throwError } = jest.requireActual('rxjs');
  return {
    watchLeaving: () => {
      mockWatchers++;
      return () => mockWatchers--;
    },
    failUnlessLeaving$: (error) => (mockWatchers ? NEVER : throwError(() => error)),
  };
});

const own = closingAfterEach();
const DOC = 'subscription { n }';

it.each([
  [1001, undefined],
  [4403, 4403],
])('on a page that is being left, a close with code %d fails with %s', async (code, reported) => {
  const { webSocket, next } = fakeSockets();
  const transport = own(webSocketTransport({ url: '/graphql', webSocket }));
  const listeners = {};
  const client = {
    subscribe: (payload) => {
      JSON.stringify(payload);
      return () => undefined;
    },
    on: (type, listener) => void (listeners[type] = listener),
  };
  const all = [transport, fromGraphQLWs(client as never)].map((each) =>
    observe(createClient({ transport: each }).subscribe$(DOC)),
  );
  (await next()).open().receive({ type: 'connection_ack' }).drop(code);
  listeners['closed']({ code, reason: '' });
  expect(all.map(({ error }) => error?.closeCode)).toEqual([reported, reported]);

  all.forEach(({ unsubscribe }) => unsubscribe());
  transport.close();
  expect(mockWatchers).toBe(0);
});
