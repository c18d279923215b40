import { mistake } from '../messages.js';
import type { SchemaView } from '../schema-view.js';
import { metaField, newField } from './field.js';
import { withMembers } from './members.js';
import { markNode } from './node.js';

/** Makes `ds.Name`, whose properties are the type's fields. */
export function createType(schema: SchemaView, type: string): object {
  // A field is callable, so one named `then` makes its type look like a promise, and `await ds.Name` would call it.
  // Such a call resolves to the type itself. The promise then reads `then` again, so the field is hidden meanwhile.
  let isResolving = false;

  function resolveToSelf([resolve]: unknown[]): boolean {
    if (typeof resolve !== 'function') return false;
    isResolving = true;
    try {
      (resolve as (value: object) => void)(node);
    } finally {
      isResolving = false;
    }
    return true;
  }

  function readField(name: string): object | undefined {
    const meta = metaField(name);
    if (meta) {
      schema.whole?.placeField(meta, type, `${type}.${name}`);
      return newField(schema, meta);
    }
    const field = schema.field(type, name);
    if (!field) return undefined;
    if (name !== 'then') return newField(schema, field);
    return isResolving ? undefined : newField(schema, field, resolveToSelf);
  }

  const target = markNode({}, () => type, 'DslType', { tag: 'DslType', schema, type });
  const node = withMembers(target, {
    has: (name) => schema.field(type, name) !== undefined,
    get: readField,
    unknown: (name) => mistake(`${type}.${name}`, schema.whole?.explainField(type, name) ?? 'unknown field'),
  });
  return node;
}
