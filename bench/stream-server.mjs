// Sends a list with `@stream`, one item in each payload, over multipart HTTP and over a WebSocket.
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { multipartOf, payloadsOf } from './stream-payloads.mjs';

const server = createServer(async (request, response) => {
  const { variables } = JSON.parse(Buffer.concat(await request.toArray()));
  response.writeHead(200, { 'content-type': 'multipart/mixed' });
  for (const part of multipartOf(payloadsOf(variables.count))) response.write(part);
  response.end();
});

new WebSocketServer({ server }).on('connection', (socket, request) => {
  const send = (message) => socket.send(JSON.stringify(message));
  socket.on('message', (text) => {
    const { type, id, payload } = JSON.parse(text);
    if (type === 'connection_init') send({ type: 'connection_ack' });
    if (type === 'ping') send({ type: 'pong' });
    if (type !== 'subscribe') return;
    request.socket.cork();
    for (const each of payloadsOf(payload.variables.count)) send({ id, type: 'next', payload: each });
    send({ id, type: 'complete' });
    request.socket.uncork();
  });
});

server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
