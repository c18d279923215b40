import { randomUUID } from 'node:crypto';
import { createClient } from 'rxgql';
import { localTransport } from 'rxgql/schema';
import type { Subscription } from 'rxjs';
import type { WebSocket } from 'ws';
import { startWebSocketServer } from './graphql-ws.js';
import { createSchema } from './schema.js';

const CONTROL = '__absinthe__:control';

/**
 * A stand-in for Absinthe on a Phoenix socket at /socket, over the shared schema. It refuses the token "bad".
 * With `shareIds`, it acts as Absinthe does with a `context_id`: identical subscriptions get one id, and each event is
 * sent once for each of them. `frames` holds all that it received.
 */
export async function startPhoenix({ shareIds = false } = {}) {
  const { schema, stats } = createSchema();
  const { query$ } = createClient({ transport: localTransport({ schema }) });
  const frames = [];
  const crashes = new Map<WebSocket, () => void>();

  const server = await startWebSocketServer({
    path: '/socket/websocket',
    verifyClient: ({ req }, done) => {
      const search = new URL(req.url!, 'http://server').searchParams;
      done(search.get('vsn') === '2.0.0' && search.get('token') !== 'bad', 403);
    },
  });

  server.wss.on('connection', (socket) => {
    const send = (...frame: unknown[]) => socket.send(JSON.stringify(frame));
    const subscriptions = new Map<string, Subscription>();
    const registrations = new Map<string, number>();
    let joined: string | undefined;

    const leave = () => {
      subscriptions.forEach((subscription) => subscription.unsubscribe());
      subscriptions.clear();
      joined = undefined;
    };
    socket.on('close', () => crashes.delete(socket) && leave());
    crashes.set(socket, () => {
      send(joined, joined, CONTROL, 'phx_error', {});
      leave();
    });

    const run = ({ query, variables }, reply) => {
      if (!/^\s*subscription\b/m.test(query)) {
        return query$(query, { variables }).subscribe({
          next: (result) => reply('data' in result ? 'ok' : 'error', result),
          error: ({ message }) => reply('error', { errors: [{ message }] }),
        });
      }
      const subscriptionId = `__absinthe__:doc:${shareIds ? JSON.stringify([query, variables]) : randomUUID()}`;
      const isKnown = subscriptions.has(subscriptionId);
      registrations.set(subscriptionId, isKnown ? registrations.get(subscriptionId)! + 1 : 1);
      if (isKnown) return reply('ok', { subscriptionId });
      const publish = (result: unknown) => {
        for (let copy = 0; copy < registrations.get(subscriptionId)!; copy++) {
          send(null, null, subscriptionId, 'subscription:data', { subscriptionId, result });
        }
      };
      let isLive = false;
      const onStart = () => {
        isLive = true;
        reply('ok', { subscriptionId });
      };
      const subscription = query$(query, { variables, onStart }).subscribe((result) =>
        isLive ? publish(result) : reply('error', result),
      );
      subscriptions.set(subscriptionId, subscription);
    };

    socket.on('message', (text) => {
      const frame = JSON.parse(String(text));
      const [joinRef, ref, topic, event, payload] = frame;
      const reply = (status: string, response: unknown) => send(joinRef, ref, topic, 'phx_reply', { status, response });
      frames.push(frame);
      if (topic === 'phoenix' && event === 'heartbeat') reply('ok', {});
      else if (topic === CONTROL && event === 'phx_join') {
        joined = joinRef;
        reply('ok', {});
      } else if (topic !== CONTROL || !joined) reply('error', { reason: 'unmatched topic' });
      else if (joinRef !== joined) return;
      else if (event === 'doc') run(payload, reply);
      else if (event === 'unsubscribe') {
        subscriptions.get(payload.subscriptionId)?.unsubscribe();
        subscriptions.delete(payload.subscriptionId);
        reply('ok', payload);
      }
    });
  });

  const crash = () => crashes.forEach((each) => each());
  return { ...server, url: server.url.replace('/graphql', '/socket'), stats, frames, crash };
}
