import { GraphQLIncludeDirective, GraphQLSkipDirective, type GraphQLDirective, type GraphQLSchema } from 'graphql';
import type { DirectiveLocation } from '../schema-view.js';

const LOCATIONS: readonly DirectiveLocation[] = [
  'QUERY',
  'MUTATION',
  'SUBSCRIPTION',
  'FIELD',
  'FRAGMENT_DEFINITION',
  'FRAGMENT_SPREAD',
  'INLINE_FRAGMENT',
  'VARIABLE_DEFINITION',
];

/** The places in a document where a directive can stand. */
export const executableLocations = (directive: GraphQLDirective): DirectiveLocation[] =>
  LOCATIONS.filter((location) => (directive.locations as readonly string[]).includes(location));

/** The directives that a document can use. Every server has `@skip` and `@include`, though some do not list them. */
export function executableDirectives(schema: GraphQLSchema): GraphQLDirective[] {
  const unlisted = [GraphQLIncludeDirective, GraphQLSkipDirective].filter(({ name }) => !schema.getDirective(name));
  return [...schema.getDirectives(), ...unlisted].filter((directive) => executableLocations(directive).length > 0);
}
