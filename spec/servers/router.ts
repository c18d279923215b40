import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { execute, getOperationAST, GraphQLError, parse, subscribe, validate, type GraphQLSchema } from 'graphql';
import { listen } from './listen.js';
import { createSchema } from './schema.js';

/** Apollo Router's bytes: each part comes with the delimiter that closes it. */
const multipart = {
  type: 'multipart/mixed;boundary="graphql";subscriptionSpec=1.0',
  open: '\r\n--graphql',
  part: (json) => `\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(json)}\r\n--graphql`,
  heartbeat: () => multipart.part({}),
  next: (payload) => multipart.part({ payload }),
  fail: (errors) => multipart.part({ payload: null, errors }),
  close: '--\r\n',
};

const eventStream = {
  type: 'text/event-stream',
  open: '',
  heartbeat: () => ':\n\n',
  next: (result) => `event: next\ndata: ${JSON.stringify(result)}\n\n`,
  fail: (errors) => eventStream.next({ errors }),
  close: 'event: complete\ndata:\n\n',
};

async function run(schema: GraphQLSchema, { query, variables, operationName }, contextValue, canStream: boolean) {
  if (!query) return { errors: [{ message: 'PersistedQueryNotFound' }] };
  try {
    const document = parse(query);
    const errors = validate(schema, document);
    if (errors.length) return { errors };
    const args = { schema, document, variableValues: variables, operationName, contextValue };
    if (getOperationAST(document, operationName)?.operation !== 'subscription') return await execute(args);
    return canStream ? await subscribe(args) : { errors: [new GraphQLError('Subscriptions need a stream in Accept')] };
  } catch (error) {
    return { errors: [{ message: error.message }] };
  }
}

async function stream(response: ServerResponse, format, results, heartbeat: number) {
  const gone = new AbortController();
  const leave = () => {
    clearInterval(timer);
    gone.abort();
    void results.return?.();
  };
  const timer = heartbeat ? setInterval(() => response.write(format.heartbeat()), heartbeat) : undefined;
  if (response.destroyed) return leave();
  response.on('close', leave);
  response.writeHead(200, { 'content-type': format.type });
  response.write(format.open + (heartbeat ? format.heartbeat() : ''));
  try {
    for await (const result of results) {
      if (!response.write(format.next(result))) await once(response, 'drain', { signal: gone.signal });
    }
  } catch (error) {
    if (gone.signal.aborted) return;
    response.write(format.fail([{ message: error.message, extensions: { code: 'SUBSCRIPTION_EXECUTION_ERROR' } }]));
  }
  clearInterval(timer);
  response.end(format.close);
}

/** A request handler on graphql-js: JSON, batches, GET, and subscriptions as multipart or server-sent events. */
export function routerHandler(schema: GraphQLSchema, { heartbeat = 5000, requests = undefined as unknown[] } = {}) {
  const handle = async (request: IncomingMessage, response: ServerResponse) => {
    const { method, url, headers } = request;
    const search = Object.fromEntries(new URL(url!, 'http://server').searchParams);
    const body =
      method === 'GET'
        ? { ...search, variables: JSON.parse(search.variables ?? 'null') }
        : JSON.parse(await text(request));
    requests?.push({ method, url, headers, body });

    const accept = headers.accept ?? '';
    const format = /subscriptionSpec="?1\.0/.test(accept) ? multipart : /event-stream/.test(accept) && eventStream;
    const result = Array.isArray(body)
      ? await Promise.all(body.map((params) => run(schema, params, { headers }, false)))
      : await run(schema, body, { headers }, !!format);

    if (Symbol.asyncIterator in result) return stream(response, format, result, heartbeat);
    if (accept === eventStream.type && body.query) return stream(response, format, [result], 0);
    const status = Array.isArray(result) || 'data' in result ? 200 : 400;
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(result));
  };
  return (request, response) => void handle(request, response).catch(() => response.writeHead(400).end('Bad request'));
}

/** Starts the stand-in for Apollo Router on loopback, by default with the shared test schema. */
export async function startRouter({ schema = undefined as GraphQLSchema | undefined, heartbeat = 5000 } = {}) {
  const shared = createSchema();
  const requests = [];
  const server = await listen(createServer(routerHandler(schema ?? shared.schema, { heartbeat, requests })));
  return { ...server, requests, stats: shared.stats };
}
