// A stand-in for graphql-sse, so that `npm test` needs no further package. spec/interop has the real server.
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { parse, subscribe, validate } from 'graphql';
import { sseTransport } from 'rxgql';
import type { Subject } from '../contract/subjects.js';
import { listen } from '../servers/listen.js';
import { routerHandler } from '../servers/router.js';
import { createSchema } from '../servers/schema.js';

const answer = (response, status, errors) =>
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify({ errors }));

/** `intercept` may answer a request itself, and then returns true. */
export async function startSingleConnection(intercept = (_request, _response): unknown => !_request && !_response) {
  const { schema, stats } = createSchema();
  const distinct = routerHandler(schema);
  const streams = new Map<string, { operations: Map<string, AsyncGenerator>; response?: ServerResponse }>();
  const requests = [];

  async function start({ operations, response: events }, body, response) {
    const { query, variables, extensions } = JSON.parse(body);
    if (!query) return answer(response, 400, [{ message: 'PersistedQueryNotFound' }]);
    const document = parse(query);
    const errors = validate(schema, document);
    if (errors.length) return answer(response, 400, errors);

    const id = extensions.operationId;
    const results = (await subscribe({ schema, document, variableValues: variables })) as AsyncGenerator;
    operations.set(id, results);
    response.writeHead(202).end();
    for await (const payload of results) events.write(`event: next\ndata: ${JSON.stringify({ id, payload })}\n\n`);
    events.write(`event: complete\ndata: ${JSON.stringify({ id })}\n\n`);
  }

  async function handle(request, response) {
    const { method, url, headers } = request;
    requests.push({ method, url, headers });
    if (intercept(request, response)) return;
    if (method === 'PUT') {
      const token = `t0ken-${requests.length}-of-this-stream`;
      streams.set(token, { operations: new Map() });
      return response.writeHead(201, { 'content-type': 'text/plain' }).end(token);
    }

    const token = headers['x-graphql-event-stream-token'];
    const stream = streams.get(token);
    if (!token) return distinct(request, response);
    if (!stream) return answer(response, 404, [{ message: 'Stream not found' }]);
    if (method === 'POST') return start(stream, await text(request), response);
    if (method === 'DELETE') {
      await stream.operations.get(new URL(url, 'http://server').searchParams.get('operationId'))?.return(undefined);
      return response.end();
    }

    stream.response = response;
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n');
    response.on('close', () => {
      streams.delete(token);
      for (const results of stream.operations.values()) void results.return(undefined);
    });
  }

  const server = await listen(createServer((...args) => void handle(...args).catch(() => args[1].destroy())));
  return { ...server, stats, streams, requests };
}

export const singleConnectionSubject: Subject = {
  name: 'sseTransport, single connection',
  start: () => startSingleConnection(),
  connect: ({ url }) => sseTransport({ url, singleConnection: true }),
};
