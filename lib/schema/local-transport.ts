import { execute, getNamedType, getOperationAST, GraphQLSchema, isInputObjectType, isListType, visit } from 'graphql';
import type { DocumentNode, ExecutionResult } from 'graphql';
import { defer, map, of, switchMap, tap } from 'rxjs';
import { resolve$ } from '../core/callbacks.js';
import { memoize, requireText } from '../core/document.js';
import type { GraphQLRequest, Transport } from '../core/request.js';
import { isObject, type GraphQLResult } from '../core/result.js';
import { sendingOrder } from '../core/sending-order.js';
import { isOnlyFields, unsendableKindOf } from '../core/variables.js';
import { whileOwned } from '../errors/user-changed.js';
import { documentChecker } from './check-document.js';
import { requireSchema } from './load-schema.js';
import { localEvents$ } from './local-events.js';
import { mapVariables, type Convert, type ConvertObject } from './map-variables.js';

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

const toPlainResult = ({ data, errors }: ExecutionResult): GraphQLResult => ({
  ...(data !== undefined && { data: toPlain(data) as GraphQLResult['data'] }),
  ...(errors && { errors: errors.map((error) => error.toJSON()) }),
});

/** graphql-js would read a Map, Set or stream as an input object with no fields. It does read a Set as a list. */
const refuseUnreadable: Convert = (value, type, path) => {
  const kind = isObject(value) && isInputObjectType(getNamedType(type)) && unsendableKindOf(value);
  if (!kind || (kind === 'Set' && isListType(type))) return value;
  throw new TypeError(`The ${kind} at ${path} cannot be read as ${String(type)}; pass plain data`);
};

/** graphql 16 would take the `constructor` that every object inherits for the value of an input field of that name. */
const hideInherited: ConvertObject = (object, type) => {
  const canBeMisread = Object.keys(type.getFields()).some((name) => name in Object.prototype);
  return canBeMisread && isOnlyFields(object) ? Object.assign(Object.create(null) as typeof object, object) : object;
};

const isIncrementalDirective = (directive: string): boolean => directive === 'defer' || directive === 'stream';

/** With no network there is nothing to gain from `@defer` and `@stream`, and graphql 17's `execute` refuses them. */
const undeferred = (document: DocumentNode): DocumentNode =>
  visit(document, { Directive: ({ name }) => (isIncrementalDirective(name.value) ? null : undefined) });

/**
 * Runs operations against a schema in this process, subscriptions included. An operation whose context and resolvers
 * are synchronous gives its result synchronously.
 *
 * @example
 * localTransport({ schema: loadSchema('type Query { hello: String }'), rootValue: { hello: () => 'world' } });
 */
export function localTransport({ schema: given, context, rootValue }: LocalTransportOptions): Transport {
  const check = documentChecker(requireSchema(given, 'localTransport'));
  const prepare = memoize((query) => {
    const checked = check(query);
    return 'errors' in checked ? checked : { document: undeferred(checked.document) };
  });
  const inOrder = sendingOrder();
  const directives = given.getDirectives().filter(({ name }) => !isIncrementalDirective(name));
  const schema =
    directives.length < given.getDirectives().length ? new GraphQLSchema({ ...given.toConfig(), directives }) : given;

  return (request) =>
    defer(() => {
      requireText(request, 'localTransport');
      const prepared = prepare(request.query);
      if ('errors' in prepared) return of(prepared);
      const { kind, operationName, variables, onStart } = request;
      const operation = getOperationAST(prepared.document, operationName);
      const variableValues =
        operation && variables
          ? mapVariables(schema, operation, refuseUnreadable, hideInherited)(variables)
          : variables;

      const contextOf = (): unknown =>
        typeof context === 'function' ? (context as (request: GraphQLRequest) => unknown)(request) : context;

      return resolve$(contextOf, 'context').pipe(
        inOrder(request),
        whileOwned(request),
        switchMap((contextValue) => {
          const args = { ...prepared, schema, rootValue, contextValue, operationName, variableValues };
          if (kind === 'subscription') return localEvents$(args, request);
          return resolve$(() => execute(args), 'execute').pipe(tap({ subscribe: onStart }));
        }),
        map(toPlainResult),
      );
    });
}
