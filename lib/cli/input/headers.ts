import { firstValueFrom } from 'rxjs';
import { resolveHeaders$ } from '../../core/headers.js';
import type { HeaderMap } from '../../core/request.js';
import { messageOf, UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';
import { readValue } from './text.js';

/** Reads the values of `--header`. A name that comes twice gets both values. No message quotes a value. */
export async function readHeaders(values: readonly string[] | undefined, terminal: Terminal): Promise<HeaderMap> {
  const headers = new Map<string, string>();
  for (const given of values ?? []) {
    const { text, origin } = await readValue(given, '--header', terminal);
    const isFile = given.startsWith('@');
    // Only a file has lines: a line break in an argument must not start another header.
    for (const [index, line] of (isFile ? text.split('\n') : [text]).entries()) {
      if (isFile && /^\s*(#|$)/.test(line)) continue;
      const [, name, value] = /^([^:]+):\s*(\S[^]*)$/.exec(line.trim()) ?? [];
      if (!name || !value) {
        throw new UsageError(
          isFile ? `${origin}:${index + 1}: Expected NAME: VALUE` : `Expected --header 'NAME: VALUE', in quotes`,
        );
      }
      const key = name.trim().toLowerCase();
      const earlier = headers.get(key);
      headers.set(key, earlier ? `${earlier}${key === 'cookie' ? ';' : ','} ${value}` : value);
    }
  }
  return firstValueFrom(resolveHeaders$(Object.fromEntries(headers))).catch((error: unknown) => {
    throw new UsageError(messageOf(error));
  });
}
