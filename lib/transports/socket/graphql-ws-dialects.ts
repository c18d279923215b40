// The two subprotocols that are named after graphql-ws.
import type { MessageType } from 'graphql-ws';
import { paramsOf, type GraphQLRequest, type RequestParams } from '../../core/request.js';
import { isObject } from '../../core/result.js';
import { classifyErrors, classifyRefusal } from '../../errors/classify.js';
import { heartbeatPace } from '../../errors/deadline.js';
import { serverError } from '../../errors/quoting.js';
import type { Dialect, Wire } from './dialect.js';
import { reasonsOf } from './operation.js';

/** The message types of the newer protocol, and those that only the legacy one defines. */
type Type = `${MessageType}` | 'start' | 'data' | 'stop' | 'ka' | 'connection_error';

/** A message as text. `payload` is JSON already, and `id` is digits. */
export const encodeMessage = (type: Type, payload?: string, id?: string): string =>
  `{${id ? `"id":"${id}",` : ''}"type":"${type}"${payload ? `,"payload":${payload}` : ''}}`;

/** The payload that starts an operation. Its `query` must be a string, even for a trusted document. */
export function payloadOf(request: GraphQLRequest): RequestParams {
  const params = paramsOf(request);
  return request.isTrusted ? { ...params, query: '' } : params;
}

/** A message's id. Some servers echo ours as a number, and some write a missing one as `null` or `""`. */
export const idOf = ({ id }: Record<string, unknown>): string =>
  typeof id === 'string' || typeof id === 'number' ? String(id) : '';

/**
 * What the protocols made of `{ type, id, payload }` messages have in common. Servers mix them up, so it understands
 * the messages of both. One for an unknown id is normal, since it may cross a `stop`, and is ignored.
 */
export function typedMessages(wire: Wire, params: string | undefined, start: Type, stop: Type): Dialect {
  const { running, send } = wire;
  const nextSilenceLimit = heartbeatPace();
  let hasSeenKeepAlive = false;

  const refuse = (type: Type, payload: unknown): void => {
    const { errors } = reasonsOf(payload);
    const classification = classifyRefusal(errors, wire.stage());
    const mayBeOneRequest = type === 'error' && !classifyErrors(errors);
    const error = serverError(`${wire.endpoint} refused the connection`, errors, wire.redactorFor(), classification);
    wire.fail(error, mayBeOneRequest);
  };

  // Some servers greet with a `ka`, before or after their ack, and never send another. Only a repeat sets a deadline.
  const noteKeepAlive = (): void => {
    if (wire.stage() === 'handshake') return;
    const limit = nextSilenceLimit();
    if (hasSeenKeepAlive) wire.expectWithin(limit);
    hasSeenKeepAlive = true;
  };

  const finish = (id: string, result?: unknown): void => {
    const operation = running.get(id);
    running.delete(id);
    if (result) operation?.deliver(result, wire);
    operation?.complete();
  };

  const receive = (message: unknown): boolean => {
    if (!isObject(message)) return false;
    const { payload } = message;
    const id = idOf(message);
    const type = message.type as Type;
    switch (type) {
      case 'next':
      case 'data':
        running.get(id)?.deliver(payload, wire);
        return id !== '';
      case 'complete':
        finish(id);
        return id !== '';
      case 'error':
        if (id) finish(id, reasonsOf(payload));
        else refuse(type, payload);
        return true;
      case 'connection_error':
        refuse(type, payload);
        return true;
      case 'connection_ack':
        wire.ack(payload);
        return true;
      case 'ping':
        send(encodeMessage('pong'));
        return true;
      case 'ka':
        noteKeepAlive();
        return true;
      default:
        return type === 'pong';
    }
  };

  return {
    greeting: encodeMessage('connection_init', params),
    receive,
    start: (operation, payload) => {
      send(encodeMessage(start, payload, operation.id));
      operation.announce();
    },
    stop: ({ id }) => send(encodeMessage(stop, undefined, id)),
  };
}

export const GRAPHQL_TRANSPORT_WS = 'graphql-transport-ws';

/** The protocol of the `graphql-ws` package. */
export const graphqlTransportWs = (wire: Wire, params?: string): Dialect => ({
  ...typedMessages(wire, params, 'subscribe', 'complete'),
  subprotocol: GRAPHQL_TRANSPORT_WS,
  ping: () => encodeMessage('ping'),
});

export const LEGACY_GRAPHQL_WS = 'graphql-ws';

/** The protocol of the `subscriptions-transport-ws` package. It has no ping, and its servers expect a payload. */
export const legacyGraphqlWs = (wire: Wire, params = '{}'): Dialect => ({
  ...typedMessages(wire, params, 'start', 'stop'),
  subprotocol: LEGACY_GRAPHQL_WS,
});
