/**
 * Makes a `ws` server speak graphql-transport-ws with no GraphQL work, so that the client is what a benchmark measures.
 * Each operation gets `resultsFor(variables)` in one write, and then completes unless its variable `hold` is set.
 */
export function answerSockets(server, resultsFor) {
  server.on('connection', (socket, request) => {
    const send = (message) => socket.send(JSON.stringify(message));
    socket.on('message', (text) => {
      const { type, id, payload } = JSON.parse(text);
      if (type === 'connection_init') send({ type: 'connection_ack' });
      if (type === 'ping') send({ type: 'pong' });
      if (type !== 'subscribe') return;
      request.socket.cork();
      for (const result of resultsFor(payload.variables)) send({ id, type: 'next', payload: result });
      if (!payload.variables.hold) send({ id, type: 'complete' });
      request.socket.uncork();
    });
  });
}
