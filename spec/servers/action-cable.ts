import { createClient } from 'rxgql';
import { localTransport } from 'rxgql/schema';
import type { Subscription } from 'rxjs';
import { startWebSocketServer } from './graphql-ws.js';
import { createSchema } from './schema.js';

/** A stand-in for graphql-ruby on ActionCable, over the shared schema. spec/interop has the real server. */
export async function startActionCable() {
  const { schema, stats } = createSchema();
  const { query$ } = createClient({ transport: localTransport({ schema }) });
  const server = await startWebSocketServer();

  server.wss.on('connection', (socket) => {
    const send = (frame: object) => socket.send(JSON.stringify(frame));
    const running = new Map<string, Subscription>();

    const execute = (identifier: string, { query, variables, operationName }) => {
      const more = /^\s*subscription\b/.test(query);
      const reply = (message: object) => send({ identifier, message });
      const onStart = () => more && reply({ result: { data: {} }, more });
      return query$(query, { variables, operationName, onStart }).subscribe({
        next: (result) => reply({ result, more }),
        error: ({ message }) => reply({ result: { errors: [{ message }] }, more: false }),
        complete: () => more && reply({ more: false }),
      });
    };

    socket.on('message', (text) => {
      const { command, identifier, data } = JSON.parse(String(text));
      if (command === 'subscribe') send({ identifier, type: 'confirm_subscription' });
      else if (command === 'message') running.set(identifier, execute(identifier, JSON.parse(data)));
      else running.get(identifier)?.unsubscribe();
    });
    socket.on('close', () => running.forEach((each) => each.unsubscribe()));
    send({ type: 'welcome' });
  });

  return { ...server, stats };
}
