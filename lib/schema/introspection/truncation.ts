// A shallow query cuts off a type that has many wrappers. This file finds such types, and fetches the rest of them.
import type { DocumentNode } from 'graphql';
import { catchError, concatMap, from, map, of, toArray, type Observable } from 'rxjs';
import { isObject } from '../../core/result.js';
import { TransportProtocolError } from '../../errors/classes.js';
import { isAboutTheQuery } from './narrow.js';
import { directivesQuery, typeQuery, type Scope } from './queries.js';

/** An object of an introspection result: a type, a directive, a field or an argument. Its shape is not yet checked. */
export type Entry = Record<string, unknown>;

export type Ask = (document: DocumentNode, variables?: Record<string, unknown>) => Observable<Entry>;

/** The lists that lead from a type or a directive to all that has a type. */
const MEMBER_LISTS = ['fields', 'inputFields', 'args'];

const entriesOf = (list: unknown): Entry[] => (Array.isArray(list) ? list.filter(isObject) : []);

const isTruncated = (type: unknown): boolean =>
  isObject(type) && (type.kind === 'LIST' || type.kind === 'NON_NULL') && (!type.ofType || isTruncated(type.ofType));

/** The dotted names of all that has a truncated type, in and below an entry. */
function truncatedIn(entry: Entry): string[] {
  const name = String(entry.name);
  const members = MEMBER_LISTS.flatMap((list) => entriesOf(entry[list]));
  const below = members.flatMap(truncatedIn).map((path) => `${name}.${path}`);
  return isTruncated(entry.type) ? [name, ...below] : below;
}

const hasTruncated = (entry: Entry): boolean => truncatedIn(entry).length > 0;

/** A copy of an entry, with the types that a deeper view of it has. */
function graft(entry: Entry, deeper: unknown): Entry {
  if (!isObject(deeper)) return entry;
  const grafted: Entry = isObject(deeper.type) ? { ...entry, type: deeper.type } : { ...entry };
  for (const list of MEMBER_LISTS) {
    if (Array.isArray(entry[list])) grafted[list] = graftEach(entry[list], deeper[list]);
  }
  return grafted;
}

function graftEach(entries: unknown, deeper: unknown): Entry[] {
  const byName = new Map(entriesOf(deeper).map((entry) => [entry.name, entry]));
  return entriesOf(entries).map((entry) => graft(entry, byName.get(entry.name)));
}

function checkWhole(entry: Entry): Entry {
  const [path] = truncatedIn(entry);
  if (path === undefined) return entry;
  throw new TransportProtocolError(
    `The type of ${path} is nested too deeply for the server's depth limit; raise that, or load the schema from a file`,
  );
}

/** The `data` of an introspection with every type whole, or an error that names one that cannot be had. */
export function withWholeTypes$(data: Entry, scope: Scope, ask: Ask): Observable<Entry> {
  const schema = isObject(data.__schema) ? data.__schema : {};
  // graphql-js has its own copy of introspection's types, so those are not worth a request.
  const types = entriesOf(schema.types).filter((type) => !(String(type.name).startsWith('__') && hasTruncated(type)));
  const directives = entriesOf(schema.directives);
  if (![...entriesOf(schema.types), ...directives].some(hasTruncated)) return of(data);

  // If the server rejects this too, `checkWhole` gives the more useful error.
  const askDeeper: Ask = (document, variables) =>
    ask(document, variables).pipe(
      catchError((error: unknown) => {
        if (isAboutTheQuery(error)) return of({});
        throw error;
      }),
    );

  const document = typeQuery(scope);
  const wholeType$ = (type: Entry): Observable<Entry> =>
    hasTruncated(type)
      ? askDeeper(document, { name: type.name }).pipe(map(({ __type }) => checkWhole(graft(type, __type))))
      : of(type);

  const wholeDirectives$ = directives.some(hasTruncated)
    ? askDeeper(directivesQuery(scope)).pipe(
        map(({ __schema }) => graftEach(directives, isObject(__schema) && __schema.directives).map(checkWhole)),
      )
    : of(directives);

  return wholeDirectives$.pipe(
    concatMap((wholeDirectives) =>
      from(types).pipe(
        concatMap(wholeType$),
        toArray(),
        map((wholeTypes) => ({ ...data, __schema: { ...schema, types: wholeTypes, directives: wholeDirectives } })),
      ),
    ),
  );
}
