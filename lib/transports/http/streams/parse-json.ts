import type { OperatorFunction, Subscriber } from 'rxjs';
import { tryParse } from '../../../core/options.js';
import { jsonScanner } from './json-scanner.js';
import { reportMalformed, stage, type DecodeOptions, type Decoding } from './stage.js';

/**
 * A damaged delimiter leaves a whole event joined to what follows it. That event is still delivered, just as it would
 * have been if a chunk had ended right after it.
 */
function emitPieces(text: string, options: Decoding, output: Subscriber<unknown>): void {
  const scan = jsonScanner();
  let start = 0;
  do {
    const end = scan(text, start, text.length) ?? text.length;
    const piece = text.slice(start, end).trim();
    const value = tryParse(piece, options);
    if (value === undefined) reportMalformed('A message is not JSON', piece, options);
    else output.next(value);
    start = end;
  } while (start < text.length && !output.closed);
}

/**
 * Parses each text as JSON. One that is not JSON is a `TransportProtocolError`.
 *
 * ```
 * --'{"a":1}'--'oops'--
 * --{a: 1}-----#
 * ```
 */
export const parseJson = (options: DecodeOptions = {}): OperatorFunction<string, unknown> =>
  stage((output) => ({
    next: (text) => {
      const value = tryParse(text, options);
      if (value === undefined) emitPieces(text, options, output);
      else output.next(value);
    },
  }));
