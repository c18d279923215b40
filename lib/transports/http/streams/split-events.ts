// Cuts a `text/event-stream` body into events (HTML Standard, section 9.2.6, "Interpreting an event stream").
//
// The standard, and so the library eventsource-parser, passes over whatever it cannot read. That would lose events in
// silence, so this reader departs from it in three ways:
// - An event with no `data` counts, since that is how some servers write `complete`.
// - JSON with no field name before it is an event's data. Absinthe writes its events so by default.
// - A line that is no field, or an unknown field that holds a result or an error, is malformed.
import type { OperatorFunction, SubscriptionLike } from 'rxjs';
import { LOOKS_LIKE_RESULT } from '../../../core/result.js';
import { streamText } from './framing.js';
import { jsonScanner, type JsonScanner } from './json-scanner.js';
import { reportMalformed, stage, type Decoding } from './stage.js';

export interface ServerEvent {
  /** `message`, if the server named none. */
  readonly type: string;
  readonly data: string;
}

export const UNNAMED = 'message';

const HEARTBEAT_NAME = /^(ping|ka|keep-?alive|heartbeat)$/;
/** A field's name, or the start of one. */
const FIELD_NAME = /^[\w-]*$/;
const DATA_PREFIX = 'data: ';
/** The start of an event as GraphQL servers write it, up to the brace that opens its JSON. */
const USUAL_START = /(?:event: ?next\n)?data: ?(?={)/y;

export interface EventReader {
  readonly read: (chunk: Uint8Array) => void;
  /** Call at the end of the body. Gives the event that was still waiting for its blank line, if there is one. */
  readonly finish: () => ServerEvent | undefined;
}

/** Makes the step of `splitEvents`. It stops once `output` is closed. */
export function eventReader(
  options: Decoding,
  output: SubscriptionLike,
  onEvent: (type: string, data: string) => void,
): EventReader {
  const body = streamText(options);
  let unfinishedLine = '';
  let endedInCr = false;

  // The current event.
  let type = '';
  let data: string | undefined;
  /** Set while JSON that came with no field name is unfinished. */
  let scanBareJson: JsonScanner | undefined;

  const isInEvent = (): boolean => type !== '' || data !== undefined;

  function addData(line: string): void {
    data = data === undefined ? line : `${data}\n${line}`;
    body.limit(data);
  }

  function takeEvent(): ServerEvent {
    const event = { type: type || UNNAMED, data: data ?? '' };
    type = '';
    data = scanBareJson = undefined;
    return event;
  }

  function dispatch(): void {
    const event = takeEvent();
    const isHeartbeat = HEARTBEAT_NAME.test(event.type) || (event.type === UNNAMED && !event.data);
    if (isHeartbeat) options.onHeartbeat?.();
    else if (body.admit(event.data)) onEvent(event.type, event.data);
  }

  function readBareJson(line: string): void {
    scanBareJson ??= jsonScanner();
    addData(line);
    if (scanBareJson(line, 0, line.length)) dispatch();
  }

  function readField(line: string): void {
    const colon = line.indexOf(':');
    const name = colon < 0 ? line : line.slice(0, colon);
    const value = line.slice(name.length + (line[name.length + 1] === ' ' ? 2 : 1));
    if (name === 'data') addData(value);
    else if (name === 'event') type = value;
    else if (name === '' || HEARTBEAT_NAME.test(name)) options.onHeartbeat?.();
    else if (!isIgnorable(name, line)) reportMalformed('A line of the event stream is unreadable', line, options);
  }

  function readLine(line: string): void {
    if (line === '') {
      if (isInEvent()) dispatch();
    } else if (scanBareJson || (data === undefined && line.startsWith('{'))) {
      readBareJson(line);
    } else {
      readField(line);
    }
  }

  /**
   * The fast path, which nearly every event of a busy stream takes: a `next` or unnamed one with one line of data, all
   * in this chunk. It cuts out the data alone, and not each line, name and value. Gives the index after the last one.
   */
  function readUsualEvents(text: string, start: number): number {
    let at = start;
    while (!output.closed) {
      USUAL_START.lastIndex = at;
      if (!USUAL_START.test(text)) break;
      const dataStart = USUAL_START.lastIndex;
      const dataEnd = text.indexOf('\n', dataStart);
      if (dataEnd < 0 || text[dataEnd + 1] !== '\n') break;
      const json = text.slice(dataStart, dataEnd);
      const isNamed = dataStart - at > DATA_PREFIX.length;
      at = dataEnd + 2;
      if (body.admit(json)) onEvent(isNamed ? 'next' : UNNAMED, json);
    }
    return at;
  }

  /** Lines may end in CR, LF or CRLF. A CR ends its line at once, so an LF that opens the next chunk is dropped. */
  function withLfEndings(decoded: string): string {
    const text = endedInCr && decoded.startsWith('\n') ? decoded.slice(1) : decoded;
    if (decoded) endedInCr = decoded.endsWith('\r');
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }

  return {
    read: (chunk) => {
      const text = withLfEndings(body.decode(chunk));
      let at = 0;
      for (;;) {
        if (!unfinishedLine && !isInEvent()) at = readUsualEvents(text, at);
        const end = text.indexOf('\n', at);
        if (end < 0 || output.closed) break;
        const line = unfinishedLine + text.slice(at, end);
        unfinishedLine = '';
        at = end + 1;
        readLine(line);
      }
      unfinishedLine += text.slice(at);
      body.limit(unfinishedLine, DATA_PREFIX.length);
    },
    finish: () => {
      // A line that was cut off inside its field name is not malformed.
      if (!FIELD_NAME.test(unfinishedLine)) readLine(unfinishedLine);
      const event = takeEvent();
      return event.data && body.isIntact(event.data) ? event : undefined;
    },
  };
}

/** Whether a line has nothing for GraphQL: padding, an `id`, a `retry`, or a field that a server has made up. */
function isIgnorable(name: string, line: string): boolean {
  if (name === 'id' || name === 'retry' || !line.trim()) return true;
  const isField = name !== line && FIELD_NAME.test(name);
  return isField && !/^error/i.test(name) && !LOOKS_LIKE_RESULT.test(line);
}

/**
 * Cuts a `text/event-stream` body into its events, of any type. Comments and pings go to `onHeartbeat` instead. It
 * completes with the body, and drops an event that is unfinished by then.
 *
 * ```
 * --[:]--[event: next, data: a]--[event: complete]--|
 * -------{next, a}---------------{complete}---------|
 * ```
 */
export const splitEvents = (options: Decoding): OperatorFunction<Uint8Array, ServerEvent> =>
  stage((output) => ({ next: eventReader(options, output, (type, data) => output.next({ type, data })).read }));

/** Servers open an event stream with a comment to flush its headers, also those that will never send a heartbeat. */
export function ignoringOpeningComment(options: Decoding): Decoding {
  let hasOpened = false;
  const onHeartbeat = (): void => {
    if (hasOpened) options.onHeartbeat?.();
    hasOpened = true;
  };
  return { ...options, onHeartbeat };
}
