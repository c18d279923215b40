import type { OperatorFunction } from 'rxjs';
import { protocolError } from '../../../errors/old-failure.js';
import { malformed, stage, type DecodeOptions } from './stage.js';
import { jsonScanner } from './json-scanner.js';

/**
 * Parses each text as JSON. One that is not JSON is a `TransportProtocolError`.
 *
 * ```
 * --'{"a":1}'--'oops'--
 * --{a: 1}-----#
 * ```
 */
export const parseJson = (options: DecodeOptions = {}): OperatorFunction<string, unknown> =>
  stage((output) => {
    const tryParse = (text: string): boolean => {
      let value: unknown;
      try {
        value = (options.json ?? JSON).parse(text);
      } catch {
        return false;
      }
      output.next(value);
      return true;
    };

    return (text) => {
      if (tryParse(text)) return;
      // A damaged delimiter leaves a whole event joined to what follows it. That event is still delivered, just as it
      // would have been if a chunk had ended right after it.
      const scan = jsonScanner();
      let at = 0;
      do {
        const piece = text.slice(at, (at = scan(text, at, text.length) || text.length)).trim();
        if (!tryParse(piece)) malformed(options, protocolError('A message is not JSON', piece));
      } while (at < text.length && !output.closed);
    };
  });
