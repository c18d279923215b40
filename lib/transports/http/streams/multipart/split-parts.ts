import type { OperatorFunction } from 'rxjs';
import { protocolError } from '../../../../errors/old-failure.js';
import { checkSize, frame } from '../framing.js';
import { malformed, type DecodeOptions } from '../stage.js';
import { jsonScanner } from '../json-scanner.js';

/** The limit for a part's headers, and for the text before the first delimiter. */
const MAX_HEAD_SIZE = 16_384;

/** The headers that every known server writes, with their blank line. They need no closer look. */
const USUAL_HEAD = /\r?\n(?:content-(?:type: application\/json[ -z]{0,99}|length: \d{1,12})\r?\n){0,2}\r?\n(?={)/iy;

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
  frame('closing delimiter', options, (emit, end, isIntact) => {
    const delimiter = `\n--${boundary}`;
    let state: 'preamble' | 'head' | 'content' | 'skip' | 'closed' = 'preamble';
    /** Text to read again with the next chunk. The line break lets the first delimiter start the body. */
    let unread = '\n';
    let content = '';
    let scan = jsonScanner();
    /** JSON in the head of a part that has no content: a damaged delimiter or blank line has swallowed an event. */
    let stray: string | undefined;

    const readHead = (head: string): void => {
      const type = state === 'head' && /^content-type:(?!.*json)(.*)/im.exec(head)?.[1];
      state = type ? 'skip' : 'content';
      if (type) malformed(options, protocolError('A part is not of a JSON media type', type));
      else stray = /{\s*"[^]*/.exec(head)?.[0];
    };

    const flush = (): void => {
      checkSize(content, options);
      const json = content.trim();
      content = '';
      if (!json) return;
      stray = undefined;
      emit(json);
    };

    return (chunk) => {
      const text = unread + chunk;
      let at = 0;
      while (state !== 'closed' && at < text.length) {
        USUAL_HEAD.lastIndex = at;
        const isUsual = state === 'head' && USUAL_HEAD.test(text);
        if (isUsual) {
          state = 'content';
          at = USUAL_HEAD.lastIndex;
        } else if (state === 'head' && text.startsWith('--', at)) {
          state = 'closed';
          end();
          return;
        }
        const next = text.indexOf(delimiter, at);

        // The hot path: a part whose delimiter is here already needs no scan for the end of its JSON.
        const part = isUsual && next > 0 && text.slice(at, next);
        if (part && isIntact(part)) {
          emit(part.trimEnd());
          at = next;
        }

        let stop = next;
        if (next < 0) {
          const lastLine = text.lastIndexOf('\n');
          stop = lastLine >= at && delimiter.startsWith(text.slice(lastLine)) ? lastLine : text.length;
        }

        if (state === 'head' || state === 'preamble') {
          const rest = text.slice(at, stop);
          const blank = state === 'head' ? /\n\r?\n/.exec(rest) : null;
          const head = rest.slice(0, blank?.index);
          if (head.length > MAX_HEAD_SIZE) throw protocolError('The headers of a part exceed 16 KiB', head);
          if (!blank && next < 0) break;
          readHead(head);
          at += head.length + (blank?.[0].length ?? 0);
        }
        while (state === 'content' && at < stop) {
          const whole = scan(text, at, stop);
          content += text.slice(at, (at = whole || stop));
          if (whole) flush();
        }
        at = stop;
        if (next < 0) break;

        if (content) {
          flush();
          scan = jsonScanner();
        }
        if (stray) malformed(options, protocolError('JSON stands outside a part', stray));
        stray = undefined;
        state = 'head';
        at += delimiter.length;
      }
      checkSize(content, options);
      unread = text.slice(at);
    };
  });
