// What can be told from a document's text. Checking its syntax is left to the server, which spares the bundle a parser.
import type { DocumentNode } from 'graphql';
import { print } from './print.js';
import type { GraphQLRequest, OperationKind } from './request.js';

/** What GraphQL Code Generator makes with `documentMode: 'string'`: a `String` object that carries the types. */
export interface StringDocument<TData = unknown, TVariables = never> {
  readonly __apiType?: (variables: TVariables) => TData;
  toString(): string;
  charAt(position: number): string;
}

interface Operation {
  readonly kind: OperationKind;
  readonly operationName: string | undefined;
  readonly hasDirective: boolean;
}

interface Outline {
  readonly query: string;
  readonly operations: Operation[];
}

/** Comments, block strings, strings, names (with the `@` of a directive) and brackets. */
const TOKENS = /#[^\n\r]*|"""(?:\\"""|[^])*?"""|"[^"\\]*(?:\\.[^"\\]*)*"|@\s*\w+|\w+|[{}()]/g;

const tokensOf = (query: string): string[] => query.match(TOKENS) ?? [];

const isOperationKind = (word: string): word is OperationKind => /^(query|mutation|subscription)$/.test(word);

function outline(query: string): Outline {
  const operations: Operation[] = [];
  let depth = 0;
  /** The words of a definition that come before its selection set, apart from its variables. */
  let heading: string[] = [];
  for (const token of tokensOf(query)) {
    if (token === '{' && depth === 0) {
      const [kind = 'query', name] = heading.filter((word) => !word.startsWith('@'));
      const hasDirective = heading.some((word) => word.startsWith('@'));
      if (isOperationKind(kind)) operations.push({ kind, operationName: name, hasDirective });
      heading = [];
    }
    if (token === '{' || token === '(') depth++;
    else if (token === '}' || token === ')') depth--;
    else if (depth === 0 && /^[@\w]/.test(token)) heading.push(token);
  }
  return { query, operations };
}

/** A parsed document is printed once. An entry lives only as long as its document. */
const outlines = /* @__PURE__ */ new WeakMap<DocumentNode, Outline>();

function outlineParsed(document: DocumentNode): Outline {
  if (!(document as Partial<DocumentNode> | undefined)?.definitions) {
    throw new TypeError('The document must be a string or a DocumentNode');
  }
  const known = outlines.get(document) ?? outline(print(document));
  outlines.set(document, known);
  return known;
}

/** By tag, not by class: the object may come from another realm. */
const isText = (document: unknown): document is string | StringDocument =>
  Object.prototype.toString.call(document) === '[object String]';

const named = (operations: Operation[], name: string | undefined): Operation[] =>
  operations.filter((operation) => !name || operation.operationName === name);

/** Code Generator's client preset puts it on parsed and string documents alike. It hashes its own print of the text. */
function hashOf(document: unknown): string | undefined {
  const hash = (document as { __meta__?: { hash?: unknown } } | undefined)?.__meta__?.hash;
  return typeof hash === 'string' ? hash : undefined;
}

/** Stands in for a text that was left out of the build, so that whatever is keyed by `query` tells such documents apart. */
const placeholderFor = (hash: string): string => `# ${hash}`;

const lacksText = (document: string | StringDocument | DocumentNode): boolean =>
  !isText(document) && !('definitions' in document);

/** A document's text, as a request has it in `query`. */
export function textOf(document: string | StringDocument | DocumentNode): string {
  if (isText(document)) return document.toString();
  const hash = hashOf(document);
  return hash && lacksText(document) ? placeholderFor(hash) : outlineParsed(document).query;
}

/** Whether Code Generator has replaced a request's document with its hash. */
export const hasOnlyHash = (request: GraphQLRequest): boolean =>
  !!request.documentHash && request.query === placeholderFor(request.documentHash);

/** For whatever must read the document. */
export function requireText(request: GraphQLRequest, reader: string): void {
  if (hasOnlyHash(request)) throw new TypeError(`${reader} needs the document's text, but it has only a hash`);
}

/**
 * The part of a request that its document decides.
 *
 * @param assumedKind For a document that has only a hash. The default is the kind that is never repeated or shared.
 */
export function findOperation(
  document: string | StringDocument | DocumentNode,
  name?: string,
  assumedKind: OperationKind = 'mutation',
): Pick<GraphQLRequest, 'kind' | 'operationName' | 'query' | 'document'> & { readonly documentHash?: string } {
  const documentHash = hashOf(document);
  if (documentHash && lacksText(document)) {
    return { kind: assumedKind, operationName: name, query: placeholderFor(documentHash), documentHash };
  }

  const { query, operations } = isText(document) ? outline(document.toString()) : outlineParsed(document);
  const [operation, other] = named(operations, name);
  if (!operation) {
    const missing = name ? `operation named ${name}` : 'query, mutation or subscription, or its brackets do not match';
    throw new TypeError(`The document has no ${missing}`);
  }
  if (other) throw new TypeError('The document has several operations; choose one with operationName');
  const { kind, operationName } = operation;
  return {
    kind,
    operationName,
    query,
    document: isText(document) ? undefined : document,
    ...(documentHash && { documentHash }),
  };
}

/**
 * Whether a request may get results for as long as it runs: a subscription, or a live query. Servers have several names
 * for the directive that makes a query live, so any directive on the operation counts, and `@live` anywhere.
 */
export function isLongLived({ kind, query, operationName }: GraphQLRequest): boolean {
  if (kind !== 'query' || !query.includes('@')) return kind === 'subscription';
  const [operation] = named(outline(query).operations, operationName);
  return !!operation?.hasDirective || saysLive(query);
}

export const saysLive = (query: string): boolean => tokensOf(query).includes('@live');

/** Whether a request asks for its result in several payloads. */
export const isIncremental = ({ query }: GraphQLRequest): boolean => /@\s*(defer|stream)\b/.test(query);

/** Without the text there is no telling, and being ready for several payloads does no harm. */
export const mayBeIncremental = (request: GraphQLRequest): boolean => isIncremental(request) || hasOnlyHash(request);

const MAX_ENTRIES = 1000;
const MAX_CHARACTERS = 4_000_000;

/**
 * Remembers what was worked out from a document's text. An app that builds documents at run time has no end of them,
 * so the least recently used are forgotten.
 */
export function memoize<T extends object>(compute: (query: string) => T): (query: string) => T {
  const entries = new Map<string, T>();
  let characters = 0;
  return (query) => {
    const value = entries.get(query) ?? compute(query);
    if (!entries.delete(query)) characters += query.length;
    entries.set(query, value);
    while (entries.size > MAX_ENTRIES || (characters > MAX_CHARACTERS && entries.size > 1)) {
      const [oldest = ''] = entries.keys();
      entries.delete(oldest);
      characters -= oldest.length;
    }
    return value;
  };
}
