import { isSchema, type GraphQLSchema } from 'graphql';

/** Refuses anything but a schema. `caller` is the function that was given it. */
export function requireSchema(schema: unknown, caller: string): GraphQLSchema {
  if (isSchema(schema)) return schema;
  throw new TypeError(`${caller} needs a GraphQLSchema; loadSchema and fetchSchema$ make one`);
}
