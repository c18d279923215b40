import { separateOperations, type DocumentNode } from 'graphql';
import type { JsonCodec } from '../../core/options.js';
import { parseDocument } from '../../core/parse-document.js';
import { refuseTrusted, type GraphQLRequest } from '../../core/request.js';

/** The text of the chosen operation and of the fragments that it uses. */
const loneQuery = ({ query, operationName = '' }: GraphQLRequest): string => {
  let document: DocumentNode;
  try {
    document = parseDocument(query);
  } catch {
    // The server reports the syntax error, as it does on every transport.
    return query;
  }
  const { definitions } = separateOperations(document)[operationName] ?? document;
  return definitions.length === document.definitions.length
    ? query
    : definitions.map(({ loc }) => query.slice(loc?.start, loc?.end)).join('\n\n');
};

/** Encodes a request for a server that reads only `query` and `variables`, and so cannot be told an `operationName`. */
export function encodeLoneOperation(request: GraphQLRequest, server: string, json: JsonCodec = JSON): string {
  refuseTrusted(request, server);
  return json.stringify({ query: loneQuery(request), variables: request.variables ?? {} });
}
