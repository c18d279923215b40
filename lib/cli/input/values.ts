import { MAX_DELAY, type JsonCodec } from '../../core/options.js';
import { isObject } from '../../core/result.js';
import { messageOf, UsageError } from '../exit.js';
import type { Terminal } from '../terminal.js';
import { readValue, type Input } from './text.js';

export type JsonParser = Pick<JsonCodec, 'parse'>;

const UNITS: Partial<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** Milliseconds, from a number with or without a unit. */
export function durationOf(value: string | undefined, flag: string): number | undefined {
  if (value === undefined) return undefined;
  const [, amount, unit = 'ms'] = /^(\d*\.?\d+)(ms|s|m|h)?$/.exec(value) ?? [];
  const duration = Math.ceil(Number(amount) * (UNITS[unit] ?? NaN));
  if (duration <= MAX_DELAY) return duration;
  throw new UsageError(`${flag} takes a time such as 500ms, 30s or 2m, of at most 24 days`);
}

export function countOf(value: string, least: number, flag: string): number {
  if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
  throw new UsageError(`${flag} takes a whole number, ${least} or more`);
}

/** Splits `NAME=VALUE`. */
export function pairOf(pair: string, usage: string): [name: string, value: string] {
  const [, name, value] = /^\$?(\w+)=([^]*)$/.exec(pair) ?? [];
  if (name === undefined || value === undefined) throw new UsageError(`Expected ${usage}`);
  return [name, value];
}

/** V8's message with a line in place of a position, and without its excerpt, which may hold a credential. */
const syntaxProblem = (error: unknown, text: string): string =>
  messageOf(error)
    .replace(/(^|, )(\.\.\.)?"[^]*is not valid JSON$/, '')
    .replace(
      /(?: in JSON)? at position (\d+).*/,
      (_, at) => ` at line ${text.slice(0, Number(at)).split('\n').length}`,
    );

const objectOf = ({ text, origin }: Input, json: JsonParser): Record<string, unknown> => {
  let value: unknown;
  try {
    value = json.parse(text);
  } catch (error) {
    const hint = origin.startsWith('--') && /\.json$/i.test(text) ? '; write @ before the name of a file' : '';
    throw new UsageError(`${origin} is not valid JSON: ${syntaxProblem(error, text) || 'Unexpected word'}${hint}`);
  }
  if (!isObject(value)) throw new UsageError(`${origin} must be a JSON object`);
  return value;
};

/** Reads each value of a `JSON|@FILE` flag. Later keys win. */
export async function readObjects(
  values: readonly string[] | undefined,
  flag: string,
  json: JsonParser,
  terminal: Terminal,
): Promise<Record<string, unknown> | undefined> {
  let merged: Record<string, unknown> | undefined;
  for (const value of values ?? []) merged = { ...merged, ...objectOf(await readValue(value, flag, terminal), json) };
  return merged;
}
