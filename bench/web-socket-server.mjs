// The server of the WebSocket benchmark. It answers each subscription with `count` ticks.
import { WebSocketServer } from 'ws';
import { answerSockets } from './answer-sockets.mjs';

const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }, () => process.send(server.address().port));
process.on('disconnect', () => process.exit());

answerSockets(server, function* ({ count }) {
  for (let id = 0; id < count; id++) yield { data: { tick: { id, symbol: 'ACME', price: id / 8 } } };
});
