import type { GraphQLFormattedError } from 'graphql';

/** What a GraphQL server says: data, errors, or both. */
export interface GraphQLResult<TData = Record<string, unknown>> {
  readonly data?: TData | null;
  readonly errors?: readonly GraphQLFormattedError[];
  readonly extensions?: Record<string, unknown>;
  /** Only with `@defer` or `@stream`: whether a fuller snapshot follows this one. */
  readonly hasNext?: boolean;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Whether parsed JSON has the shape of a result, or of a later payload of `@defer` or `@stream`. */
export const isResult = (value: unknown): value is GraphQLResult =>
  isObject(value) &&
  (value.data == null || isObject(value.data)) &&
  (value.errors == null || Array.isArray(value.errors)) &&
  ('data' in value || !!value.errors || 'hasNext' in value || 'incremental' in value || 'extensions' in value);

/** Whether a result has no data, or nothing but null at its root. */
export const hasNoData = ({ data }: GraphQLResult): boolean =>
  Object.values(data ?? {}).every((field) => field === null);

/** Reads errors in any shape that servers send (a list, `{ errors }`, one object, bare text) as a list. */
export const toErrors = (payload: unknown): GraphQLFormattedError[] =>
  [(isObject(payload) && payload.errors) || (payload ?? [])].flat().map((error: unknown) => ({
    ...(isObject(error) && error),
    message:
      typeof error === 'string'
        ? error
        : isObject(error) && typeof error.message === 'string'
          ? error.message
          : JSON.stringify(error),
  }));

/** The messages of some errors, on one line. */
export const messagesOf = (errors: unknown): string =>
  toErrors(errors)
    .map((error) => error.message)
    .join('; ');
