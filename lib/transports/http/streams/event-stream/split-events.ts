import type { OperatorFunction } from 'rxjs';
import { protocolError } from '../../../../errors/old-failure.js';
import { checkSize, frame } from '../framing.js';
import { malformed, type DecodeOptions } from '../stage.js';

/** The protocol has no `error` event, but a server that sends one should be heard: it becomes a fatal part. */
const asFatal = (data: string): string =>
  `{"payload":null,"errors":${/^(\[\s*)?{/.test(data) ? data : JSON.stringify(data)}}`;

/**
 * Cuts a `text/event-stream` body into the data of its `next` and unnamed events. Completes at the `complete` event.
 *
 * ```
 * --[:]--[event: next, data: a]--[event: complete]
 * -------a-----------------------|
 * ```
 */
export const splitEvents = (options: DecodeOptions): OperatorFunction<Uint8Array, string> =>
  frame('complete event', options, (emit, end) => {
    let line = '';
    let afterCr = false;
    let type = '';
    let data: string | undefined;
    let closed = false;

    const dispatch = (): void => {
      closed = type === 'complete';
      // A damaged blank line joins the last result to this event.
      if (closed && data?.match(/"(data|errors)"/)) emit(data);
      if (closed) end();
      else if (type === 'error') emit(asFatal(data || type));
      else if (type === 'next' || (data && /^(message)?$/.test(type))) emit(data ?? '');
      else if (/^(message|ping|ka|keep-?alive|heartbeat)?$/.test(type)) options.onHeartbeat?.();
      else malformed(options, protocolError('An event is of an unknown type', type));
    };

    const readLine = (): void => {
      const colon = line.indexOf(':');
      const field = colon < 0 ? line : line.slice(0, colon);
      const value = line.slice(field.length + (line[colon + 1] === ' ' ? 2 : 1));
      if (!line) {
        if (type || data !== undefined) dispatch();
        type = '';
        data = undefined;
      } else if (!field) options.onHeartbeat?.();
      else if (field === 'event') type = value;
      else if (field === 'data') checkSize((data = data === undefined ? value : `${data}\n${value}`), options);
    };

    return (chunk) => {
      if (!chunk) return;
      // A CR ends its line at once. The LF that may follow in the next chunk belongs to it.
      const pieces = chunk.slice(afterCr && chunk.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
      afterCr = chunk.endsWith('\r');
      pieces.forEach((piece, index) => {
        if (closed) return;
        if (index) {
          readLine();
          line = '';
        }
        checkSize((line += piece), options);
      });
    };
  });
