/** The default `maxMessageSize` of every transport: 64 MiB. */
export const MAX_MESSAGE_SIZE = 67_108_864;

/** Whether a text has more UTF-8 bytes than a limit; 0 is none. A character takes three at most, so few are measured. */
export const isTooLarge = (text: string, limit: number): boolean =>
  limit > 0 && text.length * 3 > limit && (text.length > limit || new TextEncoder().encode(text).length > limit);
