import type { GraphQLSchema } from 'graphql';
import { defer, isObservable, map, of, share, switchMap, take, tap, throwIfEmpty, type Observable } from 'rxjs';
import { inSubscribersContext } from '../core/async-context.js';
import type { Middleware } from '../core/request.js';
import { isIntrospection } from './introspection/queries.js';
import { requireSchema } from './load-schema.js';

/** A schema, or an Observable whose first value is one. That is subscribed to when the first operation needs it. */
export type SchemaSource = GraphQLSchema | Observable<GraphQLSchema>;

/** Shares one subscription, and keeps its value for good. After a failure, the next subscriber starts again. */
const once = <T>(source: Observable<T>): Observable<T> => {
  let current$: Observable<T> = source.pipe(
    take(1),
    throwIfEmpty(() => new TypeError('The Observable for the schema completed without a value')),
    tap((value) => (current$ = of(value))),
    share(),
  );
  return defer(() => current$);
};

/** By source, so that several middleware given the same Observable cause one fetch. */
const fetches = new WeakMap<Observable<GraphQLSchema>, Observable<GraphQLSchema>>();

/** Builds a middleware from a schema: now if it is at hand, and otherwise once it arrives, while operations wait. */
export function schemaMiddleware(
  name: string,
  source: SchemaSource,
  build: (schema: GraphQLSchema) => Middleware,
): Middleware {
  if (!isObservable(source)) return build(requireSchema(source, name));

  const schema$ = fetches.get(source) ?? once(source);
  fetches.set(source, schema$);
  const middleware$ = once(schema$.pipe(map((schema) => build(requireSchema(schema, name)))));
  return (next) => (request) =>
    isIntrospection(request)
      ? next(request)
      : middleware$.pipe(
          inSubscribersContext,
          switchMap((wrap) => wrap(next)(request)),
        );
}
