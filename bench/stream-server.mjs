// Sends a list with `@stream`, one item in each payload, over multipart HTTP and over a WebSocket.
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { answerSockets } from './answer-sockets.mjs';
import { multipartOf, payloadsOf } from './stream-payloads.mjs';

const server = createServer(async (request, response) => {
  const { variables } = JSON.parse(Buffer.concat(await request.toArray()));
  response.writeHead(200, { 'content-type': 'multipart/mixed' });
  for (const part of multipartOf(payloadsOf(variables.count))) response.write(part);
  response.end();
});

answerSockets(new WebSocketServer({ server }), ({ count }) => payloadsOf(count));

server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
