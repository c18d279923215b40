import type { GraphQLFormattedError } from 'graphql';

/** What a GraphQL server says: data, errors, or both. */
export interface GraphQLResult<TData = Record<string, unknown>> {
  readonly data?: TData | null;
  readonly errors?: readonly GraphQLFormattedError[];
  readonly extensions?: Record<string, unknown>;
  /** Only with `@defer` or `@stream`: whether a fuller snapshot follows this one. */
  readonly hasNext?: boolean;
}

const RESULT_KEYS = ['data', 'errors', 'extensions', 'hasNext'];

/** Whether text that has not been parsed, or cannot be, may hold a result. */
export const LOOKS_LIKE_RESULT = /"(data|errors)"/;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const hasMessage = (error: unknown): error is GraphQLFormattedError =>
  isObject(error) && typeof error.message === 'string';

/** Whether parsed JSON is a well-formed result, or a later payload of `@defer` or `@stream`. */
export const isResult = (value: unknown): value is GraphQLResult =>
  isObject(value) &&
  // With a `path`, `data` may be one item of a streamed list, and so of any type.
  (value.data == null || isObject(value.data) || Array.isArray(value.path)) &&
  (value.errors == null || (Array.isArray(value.errors) && value.errors.every(hasMessage))) &&
  ('data' in value || !!value.errors || 'hasNext' in value || 'incremental' in value || 'extensions' in value);

/** Whether a result has no data, or nothing but null at its root. */
export const hasNoData = ({ data }: GraphQLResult): boolean =>
  Object.values(data ?? {}).every((field) => field === null);

/** For operators, which may meet any value: whether it is a result, and one with no data. */
export const isDatalessResult = (value: unknown): value is GraphQLResult =>
  isResult(value) && hasNoData(value) && Object.keys(value).every((key) => RESULT_KEYS.includes(key));

/** A parsed value as JSON again. A custom `json.parse` may have made big integers, which `JSON.stringify` refuses. */
export const asText = (value: unknown): string =>
  JSON.stringify(value ?? null, (_, each: unknown) => (typeof each === 'bigint' ? String(each) : each));

function toError(error: unknown): GraphQLFormattedError {
  if (hasMessage(error)) return error;
  return { ...(isObject(error) && error), message: typeof error === 'string' ? error : asText(error) };
}

/** Reads errors in any shape that servers send (a list, `{ errors }`, one object, bare text) as a list with messages. */
export function toErrors(payload: unknown): GraphQLFormattedError[] {
  const errors = isObject(payload) && payload.errors ? payload.errors : payload;
  return [errors ?? []].flat().map(toError);
}

/**
 * Reads parsed JSON as a result, or gives nothing if it is none. A server's errors are kept in whatever shape they came,
 * also beside a `data` that is no object: PHP servers write an empty one as `[]`.
 */
export function toResult(value: unknown): GraphQLResult | undefined {
  if (isResult(value)) return value;
  if (!isObject(value) || !value.errors) return undefined;
  const { data, ...rest } = value;
  const errors = toErrors(value.errors);
  return errors.length ? { ...((data === null || isObject(data)) && { data }), ...rest, errors } : undefined;
}

/** The messages of some errors, on one line. */
export const messagesOf = (errors: unknown): string =>
  toErrors(errors)
    .map((error) => error.message)
    .join('; ');
