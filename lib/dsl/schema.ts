import { isCompositeType, isSchema, type GraphQLSchema } from 'graphql';
import { directiveNamed } from './directive.js';
import { newField } from './field.js';
import { newInlineFragment } from './fragment.js';
import { withMembers } from './lookup.js';
import { describe, mistake } from './messages.js';
import { describeNode } from './node.js';
import { suggest } from './suggest.js';
import { createType, metaField } from './type.js';
import type { DslSchema, TypedSchema } from './types/ds.js';
import type { SchemaTypes } from './types/schema.js';

function shortcut(schema: GraphQLSchema, name: unknown): object {
  const meta = metaField(name);
  if (meta) return newField(schema, meta);
  if (name === '...') return newInlineFragment(schema);
  if (typeof name === 'string' && name.startsWith('@')) return directiveNamed(schema, name.slice(1));
  throw mistake(
    `ds(${typeof name === 'string' ? JSON.stringify(name) : describe(name)})`,
    "unsupported shortcut. Use '__typename', '__schema', '__type', '...' or '@directive'; a type is ds.Name.",
  );
}

/**
 * Opens a schema for composing documents. With the type that `rxgql types` writes as its type argument, the compiler
 * checks them too, and infers their results and variables.
 *
 * @example
 * const ds = dslSchema<StarWars>(schema);
 * const hero = ds.Query.hero({ episode: 'JEDI' }).select(ds('__typename'), ds.Character.name);
 */
export function dslSchema(schema: GraphQLSchema): DslSchema;
export function dslSchema<S extends SchemaTypes>(schema: GraphQLSchema): TypedSchema<S>;
export function dslSchema(schema: GraphQLSchema): object {
  if (!isSchema(schema)) {
    throw mistake(
      'dslSchema',
      `expected a GraphQLSchema, not ${describe(schema)}. loadSchema in rxgql/schema makes one.`,
    );
  }
  const types = new Map<string, object>();
  const names = (): string[] => Object.values(schema.getTypeMap()).filter(isCompositeType).map(String);

  return withMembers(
    describeNode(
      (name: unknown) => shortcut(schema, name),
      () => 'DslSchema',
      'DslSchema',
    ),
    {
      names,
      get: (name) => {
        const type = schema.getType(name);
        if (isCompositeType(type) && !types.has(name)) types.set(name, createType(schema, type));
        return types.get(name);
      },
      unknown: (name) =>
        mistake(
          `ds.${name}`,
          schema.getType(name)
            ? `${name} has no fields to select. Pass its values as plain JavaScript.`
            : `unknown type. ${suggest(name, names())}`,
        ),
    },
  );
}
