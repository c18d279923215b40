// Each transport, connected to the model's backend through a `fetch` or a socket that lives on fake timers.
import { httpBatchTransport, httpTransport, sseTransport, webSocketTransport } from 'rxgql';
import { actionCableTransport } from 'rxgql/actioncable';
import { appSyncTransport, tokenAuth } from 'rxgql/appsync';
import { phoenixTransport } from 'rxgql/phoenix';
import { FakeSocket } from '../socket/fake-socket.js';
import type { Backend, Channel } from './backend.js';

const url = 'https://api.test/graphql';
const DEADLINE = 3000;
const networkError = (code: string) =>
  new TypeError('fetch failed', { cause: Object.assign(new Error(code), { code }) });

const FRAMINGS = {
  multipart: {
    type: 'multipart/mixed;boundary=b',
    frame: (payload) => `\r\n--b\r\n\r\n${JSON.stringify({ payload })}`,
    heartbeat: '\r\n--b\r\n\r\n{}',
    ending: '\r\n--b--',
  },
  events: {
    type: 'text/event-stream',
    frame: (result) => `event: next\ndata: ${JSON.stringify(result)}\n\n`,
    heartbeat: ':\n\n',
    ending: 'event: complete\n\n',
  },
};

/** The server's side of one `fetch`. A stream has a heartbeat each second, until it stalls or ends. */
function exchange(signal: AbortSignal) {
  const chunks = [];
  let wake, respond, reject, heartbeats;
  let isOpen = false;
  const response = new Promise((...settle) => ([respond, reject] = settle));
  const push = (chunk) => (chunks.push(chunk), wake?.());
  const read = async () => {
    while (chunks.length === 0) await new Promise((resolve) => (wake = resolve));
    const chunk = chunks.shift();
    if (chunk instanceof Error) throw chunk;
    return chunk === null ? { done: true } : { done: false, value: new TextEncoder().encode(chunk) };
  };
  const stall = () => clearInterval(heartbeats);
  signal.addEventListener('abort', stall);

  const open = (status: number, type: string, heartbeat?: string) => {
    isOpen = true;
    const body = { getReader: () => ({ read, cancel: async () => undefined }) };
    respond({ status, headers: new Headers({ 'content-type': type }), body });
    if (heartbeat && !signal.aborted) heartbeats = setInterval(() => push(heartbeat), 1000);
  };
  const end = (text: string) => (stall(), push(text), push(null));
  return {
    response,
    open,
    push,
    end,
    stall,
    isOpen: () => isOpen,
    json: (body, status) => (open(status, 'application/json'), end(JSON.stringify(body))),
    drop: () => (stall(), (isOpen ? push : reject)(networkError('ECONNRESET'))),
  };
}

/** As on Apollo Server, the worst status of a batch's operations is that of the whole reply. */
function answerBatch(backend: Backend, operations, token, http) {
  const answers = [];
  operations.forEach((operation, index) => {
    const answer = (result, status) => {
      answers[index] = { result, status };
      if (Object.keys(answers).length < operations.length) return;
      const results = answers.map((each) => each.result);
      http.json(results, Math.max(...answers.map((each) => each.status)));
    };
    backend.receive(operation, token, { ...http, answer });
  });
}

/** The requests of graphql-sse's single-connection mode, apart from a POST that no stream is named in. */
function singleConnectionServer(backend: Backend) {
  const streams = [];
  return (address: string, { method, headers, body, signal }, http) => {
    const stream = streams[headers['x-graphql-event-stream-token']];
    if (method === 'PUT') {
      http.open(201, 'text/plain');
      http.end(String(streams.push({ cancels: new Map() }) - 1));
    } else if (method === 'GET') {
      stream.http = http;
      http.open(200, FRAMINGS.events.type, FRAMINGS.events.heartbeat);
      signal.addEventListener('abort', () => stream.cancels.forEach((cancel) => cancel()));
    } else if (method === 'DELETE') {
      stream.cancels.get(new URL(address).searchParams.get('operationId'))?.();
      http.json({}, 200);
    } else {
      const operation = JSON.parse(body);
      const id = operation.extensions.operationId;
      const event = (payload) => stream.http.push(FRAMINGS.events.frame({ id, payload }));
      const channel: Channel = {
        start: () => http.json({}, 202),
        event,
        answer: (result, status) => (http.isOpen() ? event(result) : http.json(result, status)),
        drop: stream.http.drop,
        stall: stream.http.stall,
      };
      stream.cancels.set(id, backend.receive(operation, headers.authorization, channel));
    }
  };
}

function fetchOf(backend: Backend, { type, frame, heartbeat, ending }) {
  const singleConnection = singleConnectionServer(backend);
  return async (address, init) => {
    const { method, headers, body, signal } = init;
    if (backend.nextFault('unreachable')) throw networkError('ECONNREFUSED');
    const http = exchange(signal);
    if (method === 'PUT' || headers['x-graphql-event-stream-token']) {
      singleConnection(address, init, http);
    } else if (body.startsWith('[')) {
      answerBatch(backend, JSON.parse(body), headers.authorization, http);
    } else {
      const cancel = backend.receive(JSON.parse(body), headers.authorization, {
        ...http,
        start: () => http.open(200, type, heartbeat),
        event: (result) => http.push(frame(result)),
        answer: (result, status) => (http.isOpen() ? http.end(frame(result) + ending) : http.json(result, status)),
      });
      signal.addEventListener('abort', cancel);
    }
    return http.response;
  };
}

/** Reads a client's message, and gives the replies to it. */
const typedMessages = ({ type, id, payload }) => ({
  id,
  token: type === 'connection_init' && payload?.token,
  ack: type === 'connection_init' && { type: 'connection_ack' },
  pong: type === 'ping' && { type: 'pong' },
  operation: (type === 'subscribe' || type === 'start') && (payload.data ? JSON.parse(payload.data) : payload),
  ownToken: payload?.extensions?.authorization?.Authorization,
  isStop: type === 'complete' || type === 'stop',
  start: payload?.data ? [{ id, type: 'start_ack' }] : [],
  event: (result) => ({ id, type: 'next', payload: result }),
  answer: (result) => [
    { id, type: 'next', payload: result },
    { id, type: 'complete' },
  ],
});

function phoenixMessages([, ref, , event, payload]) {
  const reply = (response) => ['1', ref, 'c', 'phx_reply', { status: 'ok', response }];
  const publish = (result) => [null, null, `topic ${ref}`, 'subscription:data', { result }];
  return {
    id: payload.subscriptionId ?? `topic ${ref}`,
    ack: event === 'phx_join' && reply({}),
    pong: (event === 'heartbeat' || event === 'unsubscribe') && reply({}),
    operation: event === 'doc' && payload,
    isStop: event === 'unsubscribe',
    start: [reply({ subscriptionId: `topic ${ref}` })],
    event: publish,
    answer: (result, hasStarted) => [hasStarted ? publish(result) : reply(result)],
  };
}

function cableMessages({ command, identifier, data }) {
  const reply = (result, more) => ({ identifier, message: { result, more } });
  return {
    id: identifier,
    pong: command === 'subscribe' && { identifier, type: 'confirm_subscription' },
    operation: command === 'message' && JSON.parse(data),
    isStop: command === 'unsubscribe',
    start: [reply({ data: {} }, true)],
    event: (result) => reply(result, true),
    answer: (result) => [reply(result, false)],
  };
}

/** @param welcome What a server that speaks first says. */
function socketsOf(backend: Backend, read, welcome?) {
  return (address: string, protocols: string[]) => {
    const cancels = new Map();
    let token = new URL(address).searchParams.get('token');
    const onClose = () => cancels.forEach((cancel) => cancel());
    const drop = (code?: number) => (onClose(), socket.readyState < 2 && socket.drop(code));
    const send = (...messages) => socket.readyState === 1 && socket.receive(...messages);

    const run = ({ id, operation, ownToken, start, event, answer }) => {
      let hasStarted = false;
      const channel: Channel = {
        start: () => ((hasStarted = true), send(...start)),
        event: (result) => send(event(result)),
        // A socket has no status that could tell of a crash, so it says it as a gateway would.
        answer: (result, status) => (status === 500 ? drop(1011) : send(...answer(result, hasStarted))),
        drop: () => drop(),
        stall: () => setTimeout(drop, DEADLINE),
      };
      cancels.set(id, backend.receive(operation, ownToken ?? token, channel));
    };

    const onMessage = (message) => {
      token = message.token || token;
      if (message.ack && token && !backend.isValid(token)) drop(4403);
      else if (message.ack || message.pong) send(message.ack || message.pong);
      if (message.operation) run(message);
      if (message.isStop) cancels.get(message.id)?.();
    };

    const onSend = (message) => void Promise.resolve(read(message)).then(onMessage);
    const socket = new FakeSocket(address, protocols, { onSend, onClose });
    const open = () => {
      socket.open();
      if (welcome) onMessage({ ack: welcome });
    };
    setTimeout(() => (backend.nextFault('unreachable') ? drop() : socket.readyState === 0 && open()), 5);
    return socket;
  };
}

const overHttp =
  (transport, framing, options = {}) =>
  (backend: Backend, withToken) =>
    transport({
      url,
      fetch: fetchOf(backend, framing),
      headers: withToken((authorization) => ({ authorization })),
      timeout: DEADLINE,
      idleTimeout: DEADLINE,
      ...options,
    });

const overSocket = (subprotocol) => (backend: Backend, withToken) =>
  webSocketTransport({
    url,
    subprotocols: [subprotocol],
    webSocket: socketsOf(backend, typedMessages),
    connectionParams: withToken((token) => ({ token })),
  });

/** `withToken(toOption)` makes a callback for an option, out of a function of the token. */
export const wires = {
  multipart: overHttp(httpTransport, FRAMINGS.multipart),
  'server-sent events': overHttp(sseTransport, FRAMINGS.events),
  'single connection': overHttp(sseTransport, FRAMINGS.events, { singleConnection: true }),
  batches: overHttp(httpBatchTransport, FRAMINGS.multipart),
  'graphql-transport-ws': overSocket('graphql-transport-ws'),
  'legacy socket': overSocket('graphql-ws'),
  Phoenix: (backend: Backend, withToken) =>
    phoenixTransport({
      url,
      webSocket: socketsOf(backend, phoenixMessages),
      params: withToken((token) => ({ token })),
    }),
  ActionCable: (backend: Backend, withToken) =>
    actionCableTransport({
      url: withToken((token) => `${url}?token=${token}`),
      webSocket: socketsOf(backend, cableMessages, { type: 'welcome' }),
      keepAliveTimeout: 0,
    }),
  AppSync: (backend: Backend, withToken) =>
    appSyncTransport({
      url,
      auth: tokenAuth(withToken((token) => token)),
      fetch: fetchOf(backend, FRAMINGS.events),
      webSocket: socketsOf(backend, typedMessages),
      timeout: DEADLINE,
    }),
};
