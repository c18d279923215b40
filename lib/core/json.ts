/** Stands in for `JSON`, for instance to keep big integers exact. */
export interface JsonCodec {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

/** The default `maxMessageSize` of every transport: 64 MiB. */
export const MAX_MESSAGE_SIZE = 67_108_864;
