import {
  isUnionType,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLSchema,
} from 'graphql';
import { newField } from './field.js';
import { withMembers } from './lookup.js';
import { mistake } from './messages.js';
import { describeNode } from './node.js';
import { fieldsOf } from './placement.js';
import { suggest } from './suggest.js';

export const metaField = (name: unknown): GraphQLField<unknown, unknown> | undefined =>
  [TypeNameMetaFieldDef, SchemaMetaFieldDef, TypeMetaFieldDef].find((each) => each.name === name);

/** Makes `ds.Name`. */
export function createType(schema: GraphQLSchema, type: GraphQLCompositeType): object {
  const fields = new Map(Object.entries(fieldsOf(type)));

  // A field is callable, so one named `then` makes its type look like a promise. When `await` calls it, the type
  // resolves to itself, and hides the field from the second look that this causes.
  let resolving = false;
  const resolveSelf = ([resolve]: unknown[]): boolean => {
    if (typeof resolve !== 'function') return false;
    resolving = true;
    try {
      (resolve as (value: object) => void)(node);
    } finally {
      resolving = false;
    }
    return true;
  };

  const unknown = (name: string): Error =>
    mistake(
      `${type.name}.${name}`,
      isUnionType(type)
        ? `a union has no fields. Use ds('...').on() with one of: ${type.getTypes().join(', ')}.`
        : `unknown field. ${suggest(name, [...fields.keys(), '__typename'])}`,
    );

  const node = withMembers(
    describeNode({}, () => type.name, 'DslType', { tag: 'DslType', schema, type }),
    {
      names: () => [...fields.keys()],
      get: (name) => {
        const field = fields.get(name);
        if (field && name === 'then') return resolving ? undefined : newField(schema, field, type, resolveSelf);
        if (field) return newField(schema, field, type);
        const meta = metaField(name);
        if (meta && name !== '__typename' && type !== schema.getQueryType()) {
          throw mistake(`${type.name}.${name}`, `${name} can be selected only on the query type`);
        }
        return meta && newField(schema, meta);
      },
      unknown,
    },
  );
  return node;
}
