import { execute, GraphQLSchema, locatedError, subscribe, visit } from 'graphql';
import type { DocumentNode, ExecutionArgs, ExecutionResult } from 'graphql';
import { defer, map, Observable, of, switchMap, tap } from 'rxjs';
import { resolve$ } from '../support/lazy.js';
import type { GraphQLRequest, Transport } from '../operation/request.js';
import { isObject, type GraphQLResult } from '../operation/result.js';
import { documentChecker } from './check-document.js';
import { memoize } from '../support/memoize.js';
import { checkSchema } from './schema-middleware.js';

export interface LocalTransportOptions {
  /** A schema with resolvers, or one whose resolvers are in `rootValue`. */
  readonly schema: GraphQLSchema;
  /** The resolvers' context, or a function that gives a value, Promise or Observable of it for each operation. */
  readonly context?: object | ((request: GraphQLRequest) => unknown);
  /** The parent value of the root fields. */
  readonly rootValue?: unknown;
}

/** graphql-js makes objects with no prototype, where every other transport gives ordinary ones. */
const toPlain = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(toPlain);
  if (!isObject(value) || Object.getPrototypeOf(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, toPlain(child)]));
};

const toResult = ({ data, errors }: ExecutionResult): GraphQLResult => ({
  ...(data !== undefined && { data: toPlain(data) as GraphQLResult['data'] }),
  ...(errors && { errors: errors.map((error) => error.toJSON()) }),
});

/** RxJS's `from` would end the iterator only after its next event, which on a quiet source never comes. */
const events$ = (args: ExecutionArgs, onStart?: () => void): Observable<ExecutionResult> =>
  new Observable((subscriber) => {
    const run = async (): Promise<void> => {
      const events = await subscribe(args);
      if (!(Symbol.asyncIterator in events)) {
        subscriber.next(events);
        return;
      }
      // A failure to clean up has no one left to hear of it.
      subscriber.add(() => void events.return().catch(() => undefined));
      while (!subscriber.closed) {
        // A generator runs none of its code, and so listens to nothing, until it is asked for an event.
        const pending = events.next().catch((error: unknown) => {
          subscriber.next({ errors: [locatedError(error, undefined)] });
          return { done: true } as const;
        });
        onStart?.();
        onStart = undefined;
        const step = await pending;
        if (step.done) return;
        subscriber.next(step.value);
      }
    };
    run().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
  });

const isIncremental = (directive: string): boolean => directive === 'defer' || directive === 'stream';

/** With no network there is nothing to gain from `@defer` and `@stream`, and graphql 17's `execute` refuses them. */
const undeferred = (document: DocumentNode): DocumentNode =>
  visit(document, { Directive: ({ name }) => (isIncremental(name.value) ? null : undefined) });

/**
 * Runs operations against a schema in this process, subscriptions included. An operation whose context and resolvers
 * are synchronous gives its result synchronously.
 *
 * @example
 * localTransport({ schema: loadSchema('type Query { hello: String }'), rootValue: { hello: () => 'world' } });
 */
export function localTransport({ schema: given, context, rootValue }: LocalTransportOptions): Transport {
  const check = documentChecker(checkSchema(given, 'localTransport'));
  const prepare = memoize((query) => {
    const checked = check(query);
    return 'errors' in checked ? checked : { document: undeferred(checked.document) };
  });
  const directives = given.getDirectives().filter(({ name }) => !isIncremental(name));
  const schema =
    directives.length < given.getDirectives().length ? new GraphQLSchema({ ...given.toConfig(), directives }) : given;

  return (request) =>
    defer(() => {
      const prepared = prepare(request.query);
      if ('errors' in prepared) return of(prepared);
      const { kind, operationName, variables: variableValues, onStart } = request;
      const contextOf = (): unknown =>
        typeof context === 'function' ? (context as (request: GraphQLRequest) => unknown)(request) : context;

      return resolve$(contextOf, 'context').pipe(
        switchMap((contextValue) => {
          const args = { ...prepared, schema, rootValue, contextValue, operationName, variableValues };
          if (kind === 'subscription') return events$(args, onStart);
          return resolve$(() => execute(args), 'execute').pipe(tap({ subscribe: onStart }));
        }),
        map(toResult),
      );
    });
}
