import type { OperatorFunction, SubscriptionLike } from 'rxjs';
import { jsonScanner } from './json-scanner.js';
import { reportMalformed, stage, type DecodeOptions, type Decoding } from './stage.js';

/** The parsed text, or `undefined` if it is not JSON. */
export function tryParse(text: string, { json = JSON }: Decoding): unknown {
  try {
    return json.parse(text);
  } catch {
    return undefined;
  }
}

/** Makes the step of `parseJson`. It stops once `output` is closed. */
export function jsonReader(
  options: Decoding,
  output: SubscriptionLike,
  emit: (value: unknown) => void,
): (text: string) => void {
  // A damaged delimiter leaves a whole event joined to what follows it. That event is still delivered, just as it would
  // have been if a chunk had ended right after it.
  const readPieces = (text: string): void => {
    const scan = jsonScanner();
    let start = 0;
    do {
      const end = scan(text, start, text.length) ?? text.length;
      const piece = text.slice(start, end).trim();
      const value = tryParse(piece, options);
      if (value === undefined) reportMalformed('A message is not JSON', piece, options);
      else emit(value);
      start = end;
    } while (start < text.length && !output.closed);
  };

  return (text) => {
    const value = tryParse(text, options);
    if (value === undefined) readPieces(text);
    else emit(value);
  };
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
  stage((output) => ({ next: jsonReader(options, output, (value) => output.next(value)) }));
