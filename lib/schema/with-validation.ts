import { defer, of } from 'rxjs';
import { hasOnlyHash, memoize } from '../core/document.js';
import type { Middleware } from '../core/request.js';
import { documentChecker } from './check-document.js';
import { isIntrospection } from './introspection/queries.js';
import { schemaMiddleware, type SchemaSource } from './schema-middleware.js';

/**
 * Validates each document once. An invalid one is not sent: it gives `{ errors }` and completes, as it would if the
 * server had rejected it. The values of variables are left to the server.
 *
 * @example
 * createClient({ transport, middleware: [withValidation(schema)] });
 */
export const withValidation = (source: SchemaSource): Middleware =>
  schemaMiddleware('withValidation', source, (schema) => {
    const check = documentChecker(schema);
    const errorsOf = memoize((query) => {
      const checked = check(query);
      return 'errors' in checked ? checked.errors : [];
    });
    return (next) => (request) =>
      defer(() => {
        // Code Generator has validated a document of which it left only the hash.
        const errors = isIntrospection(request) || hasOnlyHash(request) ? [] : errorsOf(request.query);
        return errors.length ? of({ errors }) : next(request);
      });
  });
