import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import type { Observable } from 'rxjs';
import {
  createClient,
  gql,
  httpTransport,
  resumable,
  retryWithBackoff,
  toData,
  webSocketTransport,
  type GraphQLResult,
} from 'rxgql';
import { nodeNetwork } from 'rxgql/node';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function emits<Expected>(): <T>(
  source: Observable<T>,
  ...mismatch: Same<T, Expected> extends true ? [] : [never]
) => void;

type Ticks = { tick: { id: number } };
interface Filter {
  after?: number;
}
declare const required: TypedDocumentNode<Ticks, { room: string; after?: number }>;
declare const optional: TypedDocumentNode<Ticks, Filter>;
declare const none: TypedDocumentNode<Ticks, { [key: string]: never }>;
declare const filter: Filter;

const { subscribe$ } = createClient({ transport: httpTransport({ url: '/', ...nodeNetwork() }) });
httpTransport({ url: '/', fetch, json: JSON, headers: async () => ({ authorization: undefined }) });

emits<GraphQLResult<Ticks>>()(subscribe$(required, { variables: { room: 'a' } }));
emits<Ticks>()(subscribe$(optional).pipe(retryWithBackoff(), toData()));
emits<Ticks>()(subscribe$(none, { onStart() {} }).pipe(toData()));
emits<Record<string, unknown>>()(subscribe$('{ a }', { variables: { a: 1 } }).pipe(toData()));
emits<Record<string, unknown>>()(subscribe$(gql('{ a }')).pipe(toData()));
emits<Ticks>()(subscribe$<Ticks>('{ a }', { variables: filter }).pipe(toData()));
emits<GraphQLResult<Ticks>>()(
  resumable((last?: GraphQLResult<Ticks>) => subscribe$(optional, { variables: { after: last?.data?.tick.id } })),
);
const stored = retryWithBackoff();
emits<Ticks>()(subscribe$(optional).pipe(stored, toData()));
httpTransport({ url: '/', headers: () => (filter.after ? new Headers() : undefined) });
webSocketTransport({ url: '/', connectionParams: filter });

// @ts-expect-error The helper above can fail.
emits<number>()(subscribe$(optional));
// @ts-expect-error The variables are required.
subscribe$(required);
// @ts-expect-error The variables are required, also beside other options.
subscribe$(required, { operationName: 'A' });
// @ts-expect-error One variable is missing.
subscribe$(required, { variables: { after: 1 } });
// @ts-expect-error A variable has the wrong type.
subscribe$(optional, { variables: { after: '1' } });
// @ts-expect-error There is no such variable.
subscribe$(optional, { variables: { before: 1 } });
// @ts-expect-error gql takes no text.
void gql`{ ${'a'} }`;

// The shape of GraphQL Code Generator's documents in its string mode.
declare class TypedDocumentString<TResult, TVariables> extends String {
  __apiType?: (variables: TVariables) => TResult;
  private value: string;
  override toString(): string & { __apiType?: (variables: TVariables) => TResult };
}
declare const generated: TypedDocumentString<Ticks, { room: string }>;
emits<Ticks>()(subscribe$(generated, { variables: { room: 'a' } }).pipe(toData()));
// @ts-expect-error The room is required.
subscribe$(generated);
// @ts-expect-error The room is a string.
subscribe$(generated, { variables: { room: 1 } });
// @ts-expect-error Not everything with a toString is a document.
subscribe$(['{ a }']);
