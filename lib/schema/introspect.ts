import { getIntrospectionQuery, parse, type DocumentNode } from 'graphql';
import { catchError, defer, take, throwError, throwIfEmpty, type Observable } from 'rxjs';
import type { Client } from '../client/create-client.js';
import { GraphQLResultError, TransportProtocolError, TransportServerError } from '../errors/classes.js';
import type { GraphQLRequest, RequestOptions } from '../operation/request.js';
import { messagesOf } from '../operation/result.js';
import { toData } from '../operators/to-data.js';

export interface FetchSchemaOptions extends Pick<RequestOptions, 'headers'> {
  /** Whether to ask for descriptions, which are most of a large schema's size. Default: `true`. */
  readonly descriptions?: boolean;
}

type Feature = readonly [option: string, complaint: RegExp];

/** What introspection has gained since 2018, newest first, with the words by which a server rejects each. */
const FEATURES: readonly Feature[] = [
  ['oneOf', /isOneOf/],
  ['inputValueDeprecation', /includeDeprecated|isDeprecated|deprecationReason/],
  ['specifiedByUrl', /specifiedByURL/],
  ['schemaDescription', /\bdescription\b/],
  ['directiveIsRepeatable', /isRepeatable/],
];

const documents = new WeakSet<DocumentNode>();

/** Whether a request is one of `introspect$`'s own, which must not wait for the schema that it is fetching. */
export const isIntrospection = ({ document }: GraphQLRequest): boolean => !!document && documents.has(document);

/** What to ask for after an error. It is the same list if asking for less cannot help. */
const remainingAfter = (error: unknown, features: readonly Feature[]): readonly Feature[] => {
  if (!(error instanceof GraphQLResultError || error instanceof TransportServerError)) return features;
  const complaints = messagesOf(error.errors) || error.message;
  const unnamed = features.filter(([, complaint]) => !complaint.test(complaints));
  if (unnamed.length < features.length) return unnamed;
  // Some servers mask their errors, so the newest feature is the best guess.
  return error instanceof GraphQLResultError || error.status === 400 ? features.slice(1) : features;
};

/** The `data` of the fullest introspection query that a server accepts. */
export function introspect$(
  { query$ }: Pick<Client, 'query$'>,
  { descriptions = true, headers }: FetchSchemaOptions = {},
): Observable<Record<string, unknown>> {
  const ask$ = (features: readonly Feature[]): Observable<Record<string, unknown>> =>
    defer(() => {
      const options = Object.fromEntries(features.map(([option]) => [option, true]));
      const document = parse(getIntrospectionQuery({ ...options, descriptions }), { noLocation: true });
      documents.add(document);
      return query$(document, { headers });
    }).pipe(
      take(1),
      throwIfEmpty(() => new TransportProtocolError('The introspection query ended without a result')),
      toData(),
      catchError((error: unknown) => {
        const remaining = remainingAfter(error, features);
        return remaining.length < features.length ? ask$(remaining) : throwError(() => error);
      }),
    );
  return ask$(FEATURES);
}
