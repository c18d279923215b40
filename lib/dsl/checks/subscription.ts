// The rules for the root of a subscription (GraphQL specification, "Single Root Field").
import { labelOf, mistake } from '../messages.js';
import { responseKey, type OperationState, type Parent, type Selection } from '../state.js';

export function checkSubscriptionField({ state }: Selection, path: string): void {
  if (state.tag === 'DslField' && !state.definition.owner) {
    throw mistake(path, `${labelOf(state)} cannot be the root field of a subscription`);
  }
}

/** There must be one root field, also through fragments, and no `@skip` or `@include` may decide which. */
export function checkSubscriptionRoot(operation: OperationState, path: string): void {
  const keys = new Set<string>();
  // A Set's loop also visits what is added during it.
  const parents = new Set<Parent>([operation]);
  for (const parent of parents) {
    for (const selection of parent.selections) {
      const { state, alias } = selection;
      checkSubscriptionField(selection, path);
      const condition = state.directives.find(({ definition }) => ['skip', 'include'].includes(definition.name));
      if (condition) throw mistake(path, `${labelOf(condition)} cannot be used at the root of a subscription`);
      if (state.tag === 'DslField') keys.add(responseKey(state, alias));
      else parents.add(state.tag === 'DslFragmentSpread' ? state.fragment : state);
    }
  }
  if (keys.size > 1) {
    throw mistake(path, `a subscription has one root field, not ${[...keys].join(' and ')}. Make one for each.`);
  }
}
