// The site of page.ts, with one sequence of numbered events over HTTP and over a socket.
import { EventEmitter, once } from 'node:events';
import { buildSchema } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import { startSite } from '../../browsers/site.mjs';
import { routerHandler } from '../../servers/router.ts';

const EVENT_INTERVAL = 100;

export async function startNumberingSite(script) {
  const state = { latest: 0, streams: 0, pageShows: 0 };
  const published = new EventEmitter().setMaxListeners(0);
  const timer = setInterval(() => published.emit('number', ++state.latest), EVENT_INTERVAL);

  async function* numbers(_, { after = state.latest }) {
    state.streams++;
    try {
      for (let number = after + 1; ; number++) {
        if (number > state.latest) await once(published, 'number');
        yield { number };
      }
    } finally {
      state.streams--;
    }
  }

  const schema = buildSchema('type Query { latest: Int } type Subscription { number(after: Int): Int }');
  schema.getQueryType().getFields().latest.resolve = () => state.latest;
  schema.getSubscriptionType().getFields().number.subscribe = numbers;

  const graphql = routerHandler(schema);
  const held = [];
  const handler = (request, response) => {
    if (request.url === '/hold') held.push(response);
    else if (request.url === '/shown') response.end(String(++state.pageShows));
    else if (request.headers.refuse) response.writeHead(401, { reason: 'expired' }).end();
    else graphql(request, response);
  };
  const site = await startSite(script, { handler });
  const webSockets = new WebSocketServer({ server: site.server });
  useServer({ schema }, webSockets);

  return {
    url: site.url,
    state,
    sockets: webSockets.clients,
    /** The responses to `/hold`, which the test ends. */
    held,
    close() {
      clearInterval(timer);
      return site.close();
    },
  };
}
