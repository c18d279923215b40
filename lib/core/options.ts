// The limits and codecs that many functions take as options.
import { encodeText } from './text-codec.js';

/** Stands in for `JSON`, for instance to keep big integers exact. */
export interface JsonCodec {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

/** The parsed text, or `undefined` if it is not JSON. */
export function tryParse(text: string, { json = JSON }: { readonly json?: JsonCodec } = {}): unknown {
  try {
    return json.parse(text);
  } catch {
    return undefined;
  }
}

/** The longest delay that a timer keeps. A longer one would fire at once. */
export const MAX_DELAY = 2_147_483_647;

/** Refuses a numeric option that is not a number of 0 or more, which would otherwise misbehave far from its cause. */
export const checkNumbers = (options: Record<string, unknown>): void => {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !(typeof value === 'number' && value >= 0)) {
      throw new RangeError(`The option ${name} must be a number, 0 or more`);
    }
  }
};

/** Whether a deadline or interval is on. Unset and 0 turn it off, as does a span too long for a timer. */
export const isOn = (duration: number | undefined): duration is number => !!duration && duration <= MAX_DELAY;

/** The default `maxMessageSize` of every transport: 64 MiB. */
export const MAX_MESSAGE_SIZE = 67_108_864;

/** Whether a text has more UTF-8 bytes than a limit; 0 is none. A character takes three at most, so few are measured. */
export const isTooLarge = (text: string, limit: number): boolean =>
  limit > 0 && text.length * 3 > limit && (text.length > limit || encodeText(text).length > limit);
