import type { DocumentNode } from 'graphql';
import { print } from './print.js';
import type { GraphQLRequest, OperationKind } from '../operation/request.js';

type Operation = Pick<GraphQLRequest, 'kind' | 'operationName'>;
type Scanned = [query: string, operations: Operation[]];

/** Comments, block strings, strings, names (with the `@` of a directive) and brackets. */
const TOKENS = /#[^\n\r]*|"""(?:\\"""|[^])*?"""|"[^"\\]*(?:\\.[^"\\]*)*"|@?\w+|[{}()]/g;

/** Lists the operations in a text. Judging its syntax is left to the server, which spares the bundle a parser. */
const scan = (query: string): Scanned => {
  const operations: Operation[] = [];
  let depth = 0;
  let words: string[] = [];
  for (const token of query.match(TOKENS) ?? []) {
    if (token === '{' && !depth) {
      const [kind = 'query', name = ''] = words;
      if (/^(query|mutation|subscription)$/.test(kind)) {
        operations.push({ kind: kind as OperationKind, operationName: /^\w/.test(name) ? name : undefined });
      }
      words = [];
    }
    if (token === '{' || token === '(') depth++;
    else if (token === '}' || token === ')') depth--;
    else if (!depth && /^[@\w]/.test(token)) words.push(token);
  }
  return [query, operations];
};

const printed = new WeakMap<DocumentNode, Scanned>();

const scanDocument = (document: DocumentNode): Scanned => {
  if (!(document as Partial<DocumentNode> | undefined)?.definitions) {
    throw new TypeError('The document must be a string or a DocumentNode');
  }
  const scanned = printed.get(document) ?? scan(print(document));
  printed.set(document, scanned);
  return scanned;
};

/** The part of a request that its document decides. A parsed document is printed once. */
export const operationOf = (
  document: string | DocumentNode,
  operationName?: string,
): Operation & Pick<GraphQLRequest, 'query' | 'document'> => {
  const isText = typeof document === 'string';
  const [query, operations] = isText ? scan(document) : scanDocument(document);
  const [operation, other] = operations.filter((each) => !operationName || each.operationName === operationName);
  if (!operation) {
    throw new TypeError(
      `The document has no ${operationName ? `operation named ${operationName}` : 'query, mutation or subscription, or its brackets do not match'}`,
    );
  }
  if (other) throw new TypeError('The document has several operations; choose one with operationName');
  return { ...operation, query, document: isText ? undefined : document };
};
