import { print } from '../../core/print.js';
import { directiveNode } from '../ast.js';
import { checkConstant } from '../checks/placement.js';
import { labelOf, mistake, showValue } from '../messages.js';
import type { DirectiveLocation, SchemaView } from '../schema-view.js';
import { stateOf, type DirectiveState, type Parent, type SpreadState, type VariableState } from '../state.js';
import { addArguments } from '../values/arguments.js';
import { cloneState, createNode } from './node.js';

const createDirective = (state: DirectiveState): object =>
  createNode(state, {
    changes: { args: (...values) => addArguments(state, values) },
    others: { clone: () => createDirective(cloneState(state)) },
    text: () => print(directiveNode(state)),
  });

export function newDirective(schema: SchemaView, name: string): object {
  const definition = schema.directives.find((each) => each.name === name);
  if (definition) return createDirective({ tag: 'DslDirective', schema, definition });

  const problem = schema.whole?.explainDirective(name) ?? 'unknown directive';
  const available = schema.directives.map((each) => `@${each.name}`).join(', ');
  throw mistake(`@${name}`, `${problem}. Available: ${available}.`);
}

/** Adds all of the directives to a node or, if one is wrong, none. */
export function addDirectives(
  state: Parent | SpreadState | VariableState,
  location: DirectiveLocation,
  values: readonly unknown[],
): void {
  const path = labelOf(state);
  const directives = [...state.directives];
  for (const value of values) {
    const directive = stateOf(value);
    if (directive?.tag !== 'DslDirective') {
      throw mistake(path, `expected a directive, as made by ds('@name'), not ${showValue(value)}`);
    }
    const { name, locations, isRepeatable } = directive.definition;
    if (!locations.includes(location)) {
      throw mistake(path, `@${name} cannot be used on ${location}. Valid locations: ${locations.join(', ')}.`);
    }
    if (!isRepeatable && directives.some((each) => each.definition.name === name)) {
      throw mistake(path, `@${name} is not repeatable, and is already here`);
    }
    if (state.tag === 'DslVariable') checkConstant(directive, state);
    directives.push(directive);
  }
  state.directives = directives;
}
