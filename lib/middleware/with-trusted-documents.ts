import { defer } from 'rxjs';
import { callUser } from '../core/callbacks.js';
import type { GraphQLRequest, Middleware } from '../core/request.js';

export interface TrustedDocumentOptions {
  /** Where the id travels: in the parameter `documentId`, or in `extensions.persistedQuery` as for Apollo and Yoga. */
  readonly format: 'documentId' | 'apollo';
  /** Gives the id of a request's document. `hash` is Code Generator's, if the document has one. Default: that hash. */
  readonly id?: (request: GraphQLRequest, hash: string | undefined) => string | undefined;
}

/** An empty map would only lengthen the URL of a GET. */
const unlessEmpty = (map: Record<string, unknown> | undefined): Record<string, unknown> | undefined =>
  map && Object.keys(map).length > 0 ? map : undefined;

function noIdError({ kind, operationName = '(anonymous)' }: GraphQLRequest, hasOwnId: boolean): TypeError {
  const cause = hasOwnId
    ? 'the option id gave none'
    : "generate it with Code Generator's persistedDocuments, or give withTrustedDocuments the option id";
  return new TypeError(`The ${kind} ${operationName} has no id, and was not sent: ${cause}`);
}

/**
 * Sends the id under which a document was registered at build time, and never its text.
 *
 * @example
 * createClient({ transport, middleware: [withTrustedDocuments({ format: 'documentId' })] });
 */
export function withTrustedDocuments(options: TrustedDocumentOptions): Middleware {
  const { format, id } = Object(options) as Partial<TrustedDocumentOptions>;
  if (format !== 'documentId' && format !== 'apollo') {
    throw new TypeError('The option format must be documentId or apollo');
  }
  if (id !== undefined && typeof id !== 'function') throw new TypeError('The option id must be a function');

  const idOf = (request: GraphQLRequest): string => {
    const found: unknown = id ? callUser(() => id(request, request.documentHash)) : request.documentHash;
    if (typeof found === 'string' && found) return found;
    if (found) throw new TypeError('The option id must give a string, and do so at once');
    throw noIdError(request, !!id);
  };

  const withId = (request: GraphQLRequest): GraphQLRequest => {
    const { variables, extensions } = request;
    const documentId = idOf(request);
    const naming =
      format === 'apollo'
        ? { extensions: { ...extensions, persistedQuery: { version: 1, sha256Hash: documentId } } }
        : { documentId, extensions: unlessEmpty(extensions) };
    return { ...request, ...naming, variables: unlessEmpty(variables), isTrusted: true, omitQuery: true };
  };

  return (next) => (request) => defer(() => next(withId(request)));
}
