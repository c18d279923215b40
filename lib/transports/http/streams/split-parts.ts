// Cuts a `multipart/mixed` body (RFC 2046, section 5.1.1) into the JSON of its parts.
//
//   preamble ─delimiter→ head ─blank line→ content ─delimiter→ head … ─"--"→ the end
//                          └─ not labelled as JSON → otherType ─"{"→ content
//                                                        └─ anything else → skipping ─delimiter→ head
//
// Each state is a function that reads on from `at`, and returns false when it needs the next chunk.
import type { OperatorFunction, Subscriber } from 'rxjs';
import { tryParse } from '../../../core/options.js';
import { protocolError } from '../../../errors/quoting.js';
import { messageOutput, streamText } from './framing.js';
import { jsonScanner } from './json-scanner.js';
import { redactorOf, reportMalformed, stage, type DecodeOptions, type Decoding, type Step } from './stage.js';

/** The limit for a part's headers, and for the text before the first delimiter. */
const MAX_HEAD_SIZE = 16_384;
/** What follows the last delimiter. */
const CLOSING_MARK = '--';
const BLANK_LINE = /\n\r?\n/;
const OTHER_TYPE = /^content-type:(?!.*json)(.*)/im;
/** From the start of a JSON object that is not empty. */
const JSON_ONWARDS = /{\s*"[^]*/;
/** The headers that every known server writes, up to the brace that opens the part's JSON. */
const USUAL_HEAD = /\r?\n(?:content-(?:type: application\/json[ -z]{0,99}|length: \d{1,12})\r?\n){0,2}\r?\n(?={)/iy;

type State = () => boolean;

/** How much of the current part has come. */
interface Extent {
  readonly end: number;
  /** Whether a delimiter stands at `end`. If not, the part may go on in the next chunk. */
  readonly isWhole: boolean;
}

/** Makes the step of `splitParts`. */
function partReader(boundary: string, options: Decoding, output: Subscriber<string>): Step<Uint8Array> {
  const { emit, endWithout } = messageOutput(options, output);
  const delimiter = `\n--${boundary}`;
  const body = streamText(options);
  let state: State = preamble;
  /** The text at hand. Its first line break lets a delimiter open the body. */
  let text = '\n';
  let at = 0;

  // The current part.
  let mediaType = '';
  let unfinishedJson = '';
  let scan = jsonScanner();
  /** JSON before the part's content. If no content follows, a damaged delimiter or blank line has swallowed an event. */
  let strayJson: string | undefined;

  function preamble(): boolean {
    const { end, isWhole } = extent();
    strayJson = JSON_ONWARDS.exec(limitHead(text.slice(at, end)))?.[0];
    return isWhole && endPart(end);
  }

  function head(): boolean {
    if (readUsualPart()) return true;
    if (text.startsWith(CLOSING_MARK, at)) {
      output.complete();
      return false;
    }
    const { end, isWhole } = extent();
    const blankLine = BLANK_LINE.exec(text.slice(at, end));
    const headers = limitHead(text.slice(at, blankLine ? at + blankLine.index : end));
    if (!blankLine && !isWhole) return false;
    at += headers.length + (blankLine?.[0].length ?? 0);
    mediaType = OTHER_TYPE.exec(headers)?.[1] ?? '';
    strayJson = JSON_ONWARDS.exec(headers)?.[0];
    state = mediaType ? otherType : content;
    return true;
  }

  /** Emits each JSON value at its last character. Many servers send a part's delimiter only with the next part. */
  function content(): boolean {
    const { end, isWhole } = extent();
    while (at < end && !output.closed) {
      const jsonEnd = scan(text, at, end);
      unfinishedJson += text.slice(at, jsonEnd ?? end);
      at = jsonEnd ?? end;
      if (jsonEnd) emitJson();
    }
    body.limit(unfinishedJson);
    if (!isWhole || output.closed) return false;
    // What is left is white space, or broken JSON that the parser will report.
    emitJson();
    scan = jsonScanner();
    return endPart(end);
  }

  /** A part with another media type is read all the same if it holds an object. */
  function otherType(): boolean {
    const { end, isWhole } = extent();
    const start = text.slice(at, end).trimStart();
    if (!start) {
      at = end;
      return isWhole && endPart(end);
    }
    state = start.startsWith('{') ? content : skipping;
    if (state === skipping) reportMalformed('A part is not of a JSON media type', mediaType, options);
    return true;
  }

  function skipping(): boolean {
    const { end, isWhole } = extent();
    at = end;
    return isWhole && endPart(end);
  }

  /**
   * The fast path, which nearly every part of a busy stream takes. One match passes over the usual headers. If the next
   * delimiter is here too, the JSON ends there, so it needs no scan, which would take as long as parsing it.
   */
  function readUsualPart(): boolean {
    USUAL_HEAD.lastIndex = at;
    if (!USUAL_HEAD.test(text)) return false;
    at = USUAL_HEAD.lastIndex;
    const end = text.indexOf(delimiter, at);
    const json = end < 0 ? undefined : text.slice(at, end);
    // Damage takes the slow path, which delivers an event that stands before it in the same part.
    if (json && body.isIntact(json)) {
      at = end + delimiter.length;
      emit(json.trimEnd());
    } else {
      state = content;
    }
    return true;
  }

  function extent(): Extent {
    const end = text.indexOf(delimiter, at);
    if (end >= 0) return { end, isWhole: true };
    // The chunk may have ended inside a delimiter.
    const lastLine = text.lastIndexOf('\n');
    const mayBeDelimiter = lastLine >= at && delimiter.startsWith(text.slice(lastLine));
    return { end: mayBeDelimiter ? lastLine : text.length, isWhole: false };
  }

  function limitHead(headers: string): string {
    if (headers.length <= MAX_HEAD_SIZE) return headers;
    throw protocolError('The headers of a part exceed 16 KiB', headers, redactorOf(options));
  }

  function emitJson(): void {
    body.limit(unfinishedJson);
    const json = unfinishedJson.trim();
    unfinishedJson = '';
    if (!json) return;
    strayJson = undefined;
    if (body.admit(json)) emit(json);
  }

  function endPart(end: number): true {
    if (strayJson) reportMalformed('JSON stands outside a part', strayJson, options);
    strayJson = undefined;
    at = end + delimiter.length;
    state = head;
    return true;
  }

  /** A body with no delimiter at all may be one plain result under the wrong media type, or use another boundary. */
  function readUndelimitedBody(): void {
    if (!text.trimStart().startsWith('{')) endPart(at);
    else if (tryParse(text, options) && body.admit(text)) emit(text.trim());
  }

  return {
    next: (chunk) => {
      text += body.decode(chunk);
      let canGoOn = true;
      while (canGoOn && at < text.length && !output.closed) canGoOn = state();
      text = text.slice(at);
      at = 0;
    },
    complete: () => {
      if (state === preamble) readUndelimitedBody();
      endWithout('closing delimiter');
    },
  };
}

/**
 * Cuts a `multipart/mixed` body into the JSON text of its parts. A part is emitted as soon as its JSON is whole,
 * since many servers send its closing delimiter only with the next part. Completes at the closing delimiter.
 *
 * ```
 * --[--b {"a"]--[:1}]------[--b {}]--[--b--]
 * --------------{"a":1}----{}--------|
 * ```
 */
export const splitParts = (boundary: string, options: DecodeOptions = {}): OperatorFunction<Uint8Array, string> =>
  stage((output) => partReader(boundary, options, output));
