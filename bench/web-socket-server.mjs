// A graphql-transport-ws server that does no GraphQL work, so that the client is what a benchmark measures.
import { WebSocketServer } from 'ws';

const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () => process.send(server.address().port));
process.on('disconnect', () => process.exit());

server.on('connection', (socket, request) => {
  const send = (message) => socket.send(JSON.stringify(message));
  socket.on('message', (text) => {
    const { type, id, payload } = JSON.parse(text);
    if (type === 'connection_init') send({ type: 'connection_ack' });
    if (type === 'ping') send({ type: 'pong' });
    if (type !== 'subscribe') return;
    const { count, hold } = payload.variables;
    request.socket.cork();
    for (let n = 0; n < count; n++) {
      send({ id, type: 'next', payload: { data: { tick: { id: n, symbol: 'ACME', price: n / 8 } } } });
    }
    if (!hold) send({ id, type: 'complete' });
    request.socket.uncork();
  });
});
