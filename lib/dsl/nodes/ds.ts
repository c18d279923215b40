import { mistake, showName } from '../messages.js';
import type { SchemaView } from '../schema-view.js';
import { newDirective } from './directive.js';
import { metaField, newField } from './field.js';
import { newInlineFragment } from './fragment.js';
import { withMembers } from './members.js';
import { markNode } from './node.js';
import { createType } from './type.js';

function shortcut(schema: SchemaView, name: unknown): object {
  const meta = metaField(name);
  if (meta) return newField(schema, meta);
  if (name === '...') return newInlineFragment(schema);
  if (typeof name === 'string' && name.startsWith('@')) return newDirective(schema, name.slice(1));
  throw mistake(
    `ds(${showName(name)})`,
    "unsupported shortcut. Use '__typename', '__schema', '__type', '...' or '@directive'; a type is ds.Name.",
  );
}

/** Makes `ds`: its properties are the schema's types, and calling it gives what belongs to no type. */
export function createDs(schema: SchemaView): object {
  const types = new Map<string, object>();

  function readType(name: string): object | undefined {
    if (!types.has(name) && schema.hasType(name)) types.set(name, createType(schema, name));
    return types.get(name);
  }

  const call = (name: unknown): object => shortcut(schema, name);
  const target = markNode(call, () => 'DslSchema', 'DslSchema');
  return withMembers(target, {
    has: (name) => schema.hasType(name),
    get: readType,
    unknown: (name) => mistake(`ds.${name}`, schema.whole?.explainType(name) ?? 'unknown type'),
  });
}
