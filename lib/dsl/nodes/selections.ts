import { checkPlacement, fieldScope, rootScope, schemaOf, type Scope } from '../checks/placement.js';
import { checkSubscriptionField } from '../checks/subscription.js';
import { checkName, isObject, labelOf, mistake, showValue } from '../messages.js';
import { stateOf, type Parent, type Selection } from '../state.js';

function toSelections(value: unknown, path: string): Selection[] {
  const state = stateOf(value);
  if (state?.tag === 'DslFragment') return [{ state: { tag: 'DslFragmentSpread', fragment: state, directives: [] } }];
  if (state?.tag === 'DslField' || state?.tag === 'DslInlineFragment' || state?.tag === 'DslFragmentSpread') {
    return [{ state }];
  }
  if (!isObject(value)) {
    throw mistake(path, `expected a field, a fragment or an object of aliased fields, not ${showValue(value)}`);
  }
  return Object.entries(value).map(([alias, member]) => {
    checkName(alias, path, 'an alias');
    const field = stateOf(member);
    if (field?.tag !== 'DslField') throw mistake(path, `the alias ${alias} needs a field, not ${showValue(member)}`);
    return { state: field, alias };
  });
}

/** What a node selects on, if that is known yet. */
function scopeOf(parent: Parent, selections: readonly Selection[], path: string): Scope | undefined {
  if (parent.tag === 'DslField') {
    parent.schema.whole?.checkTakesSelection(parent.definition, path);
    return fieldScope(parent.schema, parent.definition);
  }
  if (parent.tag === 'DslOperation') {
    const schema = [...parent.selections, ...selections].map(schemaOf).find(Boolean);
    return schema && rootScope(parent, schema, path);
  }
  return parent.on;
}

/**
 * Adds to a selection set. Whatever can be checked already is checked here, so that the stack points at the mistake.
 */
export function addSelections(parent: Parent, values: readonly unknown[]): void {
  const path = labelOf(parent);
  const selections = values.flatMap((value) => toSelections(value, path));
  const scope = scopeOf(parent, selections, path);
  for (const selection of selections) {
    if (scope) checkPlacement(selection, scope, path);
    if (parent.tag === 'DslOperation' && parent.kind === 'subscription') checkSubscriptionField(selection, path);
  }
  parent.selections = [...parent.selections, ...selections];
}
