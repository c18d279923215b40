import { getOperationAST } from 'graphql';
import { defer, map, of } from 'rxjs';
import { memoize, requireText } from '../core/document.js';
import type { Middleware } from '../core/request.js';
import { orRejection } from './check-document.js';
import { isIntrospection } from './introspection/queries.js';
import { mapVariables } from './map-variables.js';
import { parseDocument } from '../core/parse-document.js';
import { convertersOf, serializeWith, type ScalarCodecs } from './scalars/codecs.js';
import { resultParser } from './scalars/parse-result.js';
import { shapeOf } from './scalars/shape.js';
import { schemaMiddleware, type SchemaSource } from './schema-middleware.js';

/**
 * Serialises custom scalars in variables, and parses them in results. A value that `parse` throws on becomes `null`
 * with an entry in `errors`, so the rest of the result and of the stream still arrives.
 *
 * @example
 * withScalars(schema, {
 *   DateTime: { parse: (text: string) => new Date(text), serialize: (date: Date) => date.toISOString() },
 * });
 */
export const withScalars = (source: SchemaSource, codecs: ScalarCodecs): Middleware =>
  schemaMiddleware('withScalars', source, (schema) => {
    const { parse: parsers, serialize: serializers } = convertersOf(schema, codecs);

    // The key is the operation's name, which holds no space, then a space and the document.
    const planOf = memoize((key) =>
      orRejection(() => {
        const [operationName = ''] = key.split(' ', 1);
        const document = parseDocument(key.slice(operationName.length + 1), { noLocation: true });
        const operation = getOperationAST(document, operationName || null);
        if (!operation) throw new TypeError(`The document has no operation named ${operationName}`);
        const shape = shapeOf(schema, document, operation, (scalar) => parsers.has(scalar));
        const serialize = mapVariables(schema, operation, serializeWith(serializers));
        return { serialize, parse: resultParser(shape, parsers) };
      }),
    );

    return (next) => (request) =>
      defer(() => {
        if (isIntrospection(request)) return next(request);
        requireText(request, 'withScalars');
        const plan = planOf(`${request.operationName ?? ''} ${request.query}`);
        if ('errors' in plan) return of(plan);
        const { variables } = request;
        return next(variables ? { ...request, variables: plan.serialize(variables) } : request).pipe(map(plan.parse));
      });
  });
