import { labelOf, mistake } from './messages.js';
import type { OperationState, Parent, Selection } from './state.js';

export function checkSubscriptionField({ state }: Selection, path: string): void {
  if (state.tag === 'DslField' && !state.owner) {
    throw mistake(path, `${labelOf(state)} cannot be the root field of a subscription`);
  }
}

/** GraphQL gives a subscription one source of events, which must be known before any variable is. */
export function checkSubscriptionRoot(operation: OperationState, path: string): void {
  const keys = new Set<string>();
  // A Set's loop also visits what is added during it.
  const parents = new Set<Parent>([operation]);
  for (const parent of parents) {
    for (const selection of parent.selections) {
      const { state, alias } = selection;
      checkSubscriptionField(selection, path);
      const condition = state.directives.find(({ definition }) => /^(skip|include)$/.test(definition.name));
      if (condition) throw mistake(path, `${labelOf(condition)} cannot be used at the root of a subscription`);
      if (state.tag === 'DslField') keys.add(alias ?? state.alias ?? state.definition.name);
      else parents.add(state.tag === 'DslFragmentSpread' ? state.fragment : state);
    }
  }
  if (keys.size > 1) {
    throw mistake(path, `a subscription has one root field, not ${[...keys].join(' and ')}. Make one for each.`);
  }
}
