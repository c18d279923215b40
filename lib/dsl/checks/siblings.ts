// Checks the fields that stand side by side in one selection set.
import type { ArgumentNode, ObjectFieldNode, ValueNode } from 'graphql';
import { print } from '../../core/print.js';
import { labelOf, mistake } from '../messages.js';
import { responseKey, type FieldState, type Parent } from '../state.js';

/**
 * `alias` changes its node, so `select(field.alias('a'), field.alias('b'))` would ask for `b` twice, and not for `a`.
 */
export function checkAliases({ selections }: Parent, path: string): void {
  const aliased = new Set<FieldState>();
  for (const { state, alias } of selections) {
    if (alias || state.tag !== 'DslField' || !state.alias) continue;
    if (aliased.has(state)) {
      throw mistake(
        path,
        `the same ${labelOf(state)} is selected twice, as ${state.alias}. Use clone() for each alias.`,
      );
    }
    aliased.add(state);
  }
}

/** Text that is equal for equal values, whatever the order of their keys. */
function valueText(value: ValueNode): string {
  if ('fields' in value) return membersText(value.fields);
  if ('values' in value) return `[${value.values.map(valueText).join()}]`;
  return print(value);
}

function membersText(members: readonly (ArgumentNode | ObjectFieldNode)[]): string {
  const texts = members.map(({ name, value }) => `${name.value}:${valueText(value)}`);
  return `{${texts.sort().join()}}`;
}

/**
 * Fields that share a key must be the same field with the same arguments (GraphQL specification, "Field Selection
 * Merging"). This is the part of that rule that needs no schema.
 */
export function checkSiblingsMerge({ selections }: Parent, path: string): void {
  const callsByKey = new Map<string, string>();
  for (const { state, alias } of selections) {
    if (state.tag !== 'DslField') continue;
    const key = responseKey(state, alias);
    const call = state.definition.name + membersText(state.args?.nodes ?? []);
    if (callsByKey.has(key) && callsByKey.get(key) !== call) {
      throw mistake(path, `the fields "${key}" conflict, as their names or arguments differ. Give one an alias.`);
    }
    callsByKey.set(key, call);
  }
}
