/** Stands in for `JSON`, for instance to keep big integers exact. */
export interface JsonCodec {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}
