import { catchError, concatMap, defer, map, take, throwIfEmpty, type Observable } from 'rxjs';
import type { Client } from '../../client/create-client.js';
import { toData } from '../../client/to-data.js';
import type { RequestOptions } from '../../core/request.js';
import { TransportProtocolError } from '../../errors/classes.js';
import { FULL_SCOPE, isRejection, narrow } from './narrow.js';
import { schemaQuery, type Scope } from './queries.js';
import { withWholeTypes$, type Ask, type Entry } from './truncation.js';

export interface FetchSchemaOptions extends Pick<RequestOptions, 'headers'> {
  /** Whether to ask for descriptions, which are most of a large schema's size. Default: `true`. */
  readonly descriptions?: boolean;
}

/** The `data` of the fullest introspection that a server allows. */
export function introspect$(
  { query$ }: Pick<Client, 'query$'>,
  { descriptions = true, headers }: FetchSchemaOptions = {},
): Observable<Record<string, unknown>> {
  const ask: Ask = (document, variables) =>
    query$(document, { headers, variables }).pipe(
      take(1),
      throwIfEmpty(() => new TransportProtocolError('The introspection query ended without a result')),
      toData(),
    );

  const firstAccepted$ = (scope: Scope): Observable<{ data: Entry; scope: Scope }> =>
    defer(() => ask(schemaQuery(scope, descriptions))).pipe(
      map((data) => ({ data, scope })),
      catchError((error: unknown) => {
        const narrower = isRejection(error) && narrow(scope, error);
        if (!narrower) throw error;
        return firstAccepted$(narrower);
      }),
    );

  return firstAccepted$(FULL_SCOPE).pipe(concatMap(({ data, scope }) => withWholeTypes$(data, scope, ask)));
}
