import type { MessageType } from 'graphql-ws';
import { TransportServerError } from '../../../errors/classes.js';
import { isObject, messagesOf } from '../../../operation/result.js';
import type { Dialect, Wire } from '../dialect.js';
import { announce, deliver, reasonsOf } from '../operation.js';

/** The message types of the newer protocol, and those that only the legacy one defines. */
type Type = `${MessageType}` | 'start' | 'data' | 'stop' | 'ka' | 'connection_error';

/** A message as text. `payload` is JSON already, and `id` is digits. */
export const frame = (type: Type, payload?: string, id?: string): string =>
  `{${id ? `"id":"${id}",` : ''}"type":"${type}"${payload ? `,"payload":${payload}` : ''}}`;

/**
 * What the protocols made of `{ type, id, payload }` messages have in common. Servers mix them up, so it understands
 * the messages of both.
 */
export const typedMessages = (wire: Wire, params: string | undefined, start: Type, stop: Type): Dialect => {
  const { running, send } = wire;
  let keepAlives = 0;

  const refuse = (payload: unknown): void => {
    const { errors } = reasonsOf(payload);
    wire.fail(new TransportServerError(`${wire.endpoint} refused the connection: ${messagesOf(errors)}`, { errors }));
  };

  const receive = (message: unknown): boolean => {
    if (!isObject(message)) return false;
    const { id, payload } = message;
    const operation = running.get(String(id));
    const type = message.type as Type;
    switch (type) {
      case 'next':
      case 'data':
        if (operation) deliver(operation, payload, wire);
        break;
      case 'error':
      case 'complete':
        if (operation) {
          running.delete(operation.id);
          if (type === 'error') operation.subscriber.next(reasonsOf(payload));
          operation.subscriber.complete();
        } else if (type === 'error' && !id) refuse(payload);
        break;
      case 'connection_error':
        refuse(payload);
        break;
      case 'connection_ack':
        wire.ack(payload);
        break;
      case 'ping':
        send(frame('pong'));
        break;
      case 'ka':
        // One promises nothing: some servers greet with it, and never send another.
        if (++keepAlives === 2) wire.expectWithin(65_000);
        break;
      default:
        return type === 'pong';
    }
    return true;
  };

  return {
    greeting: frame('connection_init', params),
    receive,
    start: (operation, payload) => {
      send(frame(start, payload, operation.id));
      announce(operation);
    },
    stop: ({ id }) => send(frame(stop, undefined, id)),
  };
};
