import { print } from '../../core/print.js';
import { fragmentNode, selectionNode } from '../ast.js';
import { checkPlacement } from '../checks/placement.js';
import { checkName, labelOf, mistake, showValue } from '../messages.js';
import type { SchemaView } from '../schema-view.js';
import { stateOf, type FragmentState, type InlineFragmentState, type SpreadState } from '../state.js';
import type { NewFragment } from '../types/fragments.js';
import { addDirectives } from './directive.js';
import { cloneState, createNode } from './node.js';
import { addSelections } from './selections.js';

function setCondition(state: FragmentState | InlineFragmentState, value: unknown): void {
  const path = labelOf(state);
  const type = stateOf(value);
  if (type?.tag !== 'DslType') throw mistake(path, `on() takes a type, as in on(ds.Name), not ${showValue(value)}`);
  for (const selection of state.selections) checkPlacement(selection, type, path);
  state.on = type;
}

function fragmentName(name: unknown): string {
  if (name === 'on') throw mistake('dslFragment', 'GraphQL does not allow a fragment to be named "on"');
  return checkName(name, 'dslFragment', "a fragment's name");
}

const createSpread = (state: SpreadState): object =>
  createNode(state, {
    changes: { directives: (...values) => addDirectives(state, 'FRAGMENT_SPREAD', values) },
    others: { clone: () => createSpread(cloneState(state)) },
    text: () => print(selectionNode({ state })),
  });

const createFragment = (state: FragmentState): object =>
  createNode(state, {
    changes: {
      on: (type) => setCondition(state, type),
      select: (...values) => addSelections(state, values),
      directives: (...values) => addDirectives(state, 'FRAGMENT_DEFINITION', values),
    },
    others: {
      spread: () => createSpread({ tag: 'DslFragmentSpread', fragment: state, directives: [] }),
      clone: (name = state.name) => createFragment({ ...cloneState(state), name: fragmentName(name) }),
    },
    text: () => print(fragmentNode(state)),
  });

const createInlineFragment = (state: InlineFragmentState): object =>
  createNode(state, {
    changes: {
      on: (type) => setCondition(state, type),
      select: (...values) => addSelections(state, values),
      directives: (...values) => addDirectives(state, 'INLINE_FRAGMENT', values),
    },
    others: { clone: () => createInlineFragment(cloneState(state)) },
    text: () => print(selectionNode({ state })),
  });

export const newInlineFragment = (schema: SchemaView): object =>
  createInlineFragment({ tag: 'DslInlineFragment', schema, directives: [], selections: [] });

/**
 * Makes a named fragment. A document that uses it gets its definition.
 *
 * @example
 * const info = dslFragment('Info').on(ds.Character).select(ds.Character.name);
 */
export const dslFragment = (name: string): NewFragment =>
  createFragment({ tag: 'DslFragment', name: fragmentName(name), directives: [], selections: [] }) as NewFragment;
