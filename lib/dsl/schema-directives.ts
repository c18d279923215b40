import { GraphQLIncludeDirective, GraphQLSkipDirective, type GraphQLDirective, type GraphQLSchema } from 'graphql';

const LOCATIONS = [
  'QUERY',
  'MUTATION',
  'SUBSCRIPTION',
  'FIELD',
  'FRAGMENT_DEFINITION',
  'FRAGMENT_SPREAD',
  'INLINE_FRAGMENT',
  'VARIABLE_DEFINITION',
] as const;

/** A place in a document where a directive can stand. */
export type Location = (typeof LOCATIONS)[number];

export const executableLocations = (directive: GraphQLDirective): Location[] =>
  LOCATIONS.filter((location) => (directive.locations as readonly string[]).includes(location));

/** The directives that a document can use. Every server has `@skip` and `@include`, though some do not list them. */
export const executableDirectives = (schema: GraphQLSchema): GraphQLDirective[] =>
  [
    ...schema.getDirectives(),
    ...[GraphQLIncludeDirective, GraphQLSkipDirective].filter(({ name }) => !schema.getDirective(name)),
  ].filter((directive) => executableLocations(directive).length);
