// The introspection queries. A type such as `[Int!]!` comes as a chain of `ofType`, one link for each wrapper, and the
// number of links that a query asks for decides how deep it is.
import { getIntrospectionQuery, Kind, parse, type DocumentNode } from 'graphql';
import type { GraphQLRequest } from '../../core/request.js';

/** What introspection has gained since 2018, by the name of its option in graphql-js. */
export type Feature =
  'oneOf' | 'inputValueDeprecation' | 'specifiedByUrl' | 'schemaDescription' | 'directiveIsRepeatable';

/** How much to ask for. */
export interface Scope {
  readonly features: readonly Feature[];
  /** How many list and non-null wrappers of a type the query can see through. */
  readonly wrappers: number;
}

const ownDocuments = new WeakSet<DocumentNode>();

/** Whether a request is one of these queries, which must not wait for the schema that it is fetching. */
export const isIntrospection = ({ document }: GraphQLRequest): boolean => !!document && ownDocuments.has(document);

function own(document: DocumentNode): DocumentNode {
  ownDocuments.add(document);
  return document;
}

const parseBare = (text: string): DocumentNode => parse(text, { noLocation: true });

const typeSelection = (wrappers: number): string =>
  wrappers ? `{ kind name ofType ${typeSelection(wrappers - 1)} }` : '{ kind name }';

/** The usual query for a whole schema. Only recent releases of graphql-js have an option for its depth. */
export function schemaQuery({ features, wrappers }: Scope, descriptions: boolean): DocumentNode {
  const options = Object.fromEntries(features.map((feature) => [feature, true]));
  const usual = parseBare(getIntrospectionQuery({ ...options, descriptions }));
  const typeRef = parseBare(`fragment TypeRef on __Type ${typeSelection(wrappers)}`);
  const definitions = usual.definitions.flatMap((node) =>
    node.kind === Kind.FRAGMENT_DEFINITION && node.name.value === 'TypeRef' ? typeRef.definitions : node,
  );
  return own({ ...usual, definitions });
}

const inputFilter = ({ features }: Scope): string =>
  features.includes('inputValueDeprecation') ? '(includeDeprecated: true)' : '';

/**
 * The types of one type's fields and arguments. It is no deeper than `schemaQuery` for the same scope, yet sees further:
 * `__type` is one level above `__schema { types }`, and a field is one level above its arguments.
 */
export const typeQuery = (scope: Scope): DocumentNode =>
  own(
    parseBare(`query IntrospectionQuery($name: String!) {
      __type(name: $name) {
        fields(includeDeprecated: true) {
          name
          type ${typeSelection(scope.wrappers + 2)}
          args${inputFilter(scope)} { name type ${typeSelection(scope.wrappers + 1)} }
        }
        inputFields${inputFilter(scope)} { name type ${typeSelection(scope.wrappers + 2)} }
      }
    }`),
  );

/** The same for the arguments of all directives. */
export const directivesQuery = (scope: Scope): DocumentNode =>
  own(
    parseBare(`query IntrospectionQuery {
      __schema { directives { name args${inputFilter(scope)} { name type ${typeSelection(scope.wrappers + 1)} } } }
    }`),
  );
