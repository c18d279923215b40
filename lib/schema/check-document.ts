import { GraphQLError, GraphQLSchema, Kind, specifiedDirectives, validate } from 'graphql';
import type { DocumentNode, GraphQLFormattedError } from 'graphql';
import { parseDocument } from '../core/parse-document.js';

/** A document, or the result that rejects it. */
export type Checked<T> = T | { readonly errors: readonly GraphQLFormattedError[] };

/** Turns a `GraphQLError` into a rejection, as a server would. */
export function orRejection<T>(attempt: () => T): Checked<T> {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof GraphQLError) return { errors: [error.toJSON()] };
    throw error;
  }
}

/** graphql 16 lets an operation pass whose root type does not exist. */
const missingRoots = (schema: GraphQLSchema, document: DocumentNode): GraphQLError[] =>
  document.definitions.flatMap((node) =>
    node.kind === Kind.OPERATION_DEFINITION && !schema.getRootType(node.operation)
      ? new GraphQLError(`The ${node.operation} operation is not supported by the schema.`, { nodes: node })
      : [],
  );

/** Makes a function that parses and validates documents. */
export function documentChecker(given: GraphQLSchema): (query: string) => Checked<{ document: DocumentNode }> {
  // Every server has `@skip` and `@include`, but not every server lists them.
  const unlisted = specifiedDirectives.filter(({ name }) => /^(skip|include)$/.test(name) && !given.getDirective(name));
  const directives = [...given.getDirectives(), ...unlisted];
  const schema = new GraphQLSchema({ ...given.toConfig(), directives, assumeValid: true });

  return (query) =>
    orRejection(() => {
      const document = parseDocument(query);
      const invalid = validate(schema, document);
      const errors = invalid.length ? invalid : missingRoots(schema, document);
      return errors.length ? { errors: errors.map((error) => error.toJSON()) } : { document };
    });
}
