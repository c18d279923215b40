import type { GraphQLSchema } from 'graphql';
import { map, type Observable } from 'rxjs';
import type { Client } from '../client/create-client.js';
import { introspect$, type FetchSchemaOptions } from './introspection/introspect.js';
import { loadSchema } from './load-schema.js';

/**
 * Fetches a server's schema by introspection, over any transport. If the server rejects newer introspection fields
 * or the query's depth, it asks again for less. A server that refuses even the plainest query gives a
 * `GraphQLResultError`.
 *
 * @example
 * const schema = await firstValueFrom(fetchSchema$(client));
 */
export const fetchSchema$ = (client: Pick<Client, 'query$'>, options?: FetchSchemaOptions): Observable<GraphQLSchema> =>
  introspect$(client, options).pipe(map((data) => loadSchema(data)));
