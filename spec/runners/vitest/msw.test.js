import { graphql, http, HttpResponse, ws } from 'msw';
import { setupServer } from 'msw/node';
import { afterAll, beforeAll } from 'vitest';
import { answer } from './answers.js';
import { itWorksOverASocket, itWorksOverHttp, useServerAsBase } from './operations.js';

// The real server has nothing at this path, so only a mock can answer.
const url = `${useServerAsBase()}/mocked`;
const socketUrl = url.replace('http', 'ws');

function serveSocket({ client }) {
  const send = (message) => client.send(JSON.stringify(message));
  client.addEventListener('message', ({ data }) => {
    const { type, id } = JSON.parse(data);
    if (type === 'connection_init') send({ type: 'connection_ack' });
    if (type !== 'subscribe') return;
    for (const tide of [1, 2]) send({ type: 'next', id, payload: { data: { tide } } });
    send({ type: 'complete', id });
  });
}

const server = setupServer(
  graphql.query('Greeting', ({ variables }) => HttpResponse.json({ data: { greeting: `Ahoy, ${variables.name}` } })),
  graphql.mutation('Rename', ({ variables }) => HttpResponse.json({ data: { rename: variables.name } })),
  http.post(url, ({ request }) => answer(request)),
  ws.link(socketUrl).addEventListener('connection', serveSocket),
);

beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterAll(() => server.close());

itWorksOverHttp({ url: '/mocked' });
itWorksOverASocket(socketUrl);
itWorksOverASocket('/mocked');
