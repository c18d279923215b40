import { astNode, nameNode } from '../ast.js';
import { labelOf, mistake } from '../messages.js';
import type { InputDefinition } from '../schema-view.js';
import type { DirectiveState, FieldState } from '../state.js';
import { firstMissing, inputLiteral, membersOf } from './literal.js';
import { inside, mistakeAt } from './place.js';

/**
 * Writes arguments at once, so that a mistake throws where it was made and later changes to them do not count.
 * A field can gain more by another call; a directive takes all of its own in one.
 */
export function addArguments(state: FieldState | DirectiveState, [values = {}, ...more]: readonly unknown[]): void {
  const owner = labelOf(state);
  if (more.length) throw mistake(owner, 'the arguments go in one object');
  if (state.args && state.tag === 'DslDirective') {
    throw mistake(owner, `the arguments are already set. Set them in one call, or start anew from ds('${owner}').`);
  }

  // These are copies, so that a call that throws leaves the node as it was.
  const nodes = [...(state.args?.nodes ?? [])];
  const uses = [...(state.args?.uses ?? [])];
  const context = { schema: state.schema, owner, keys: [], uses };
  for (const { definition, value } of membersOf(values, state.definition.args, context, 'argument')) {
    const { name } = definition;
    const place = inside(context, name);
    const argument = astNode('Argument', { name: nameNode(name), value: inputLiteral(value, definition, place) });
    if (nodes.some((each) => each.name.value === name)) {
      throw mistakeAt(place, 'the argument is already set. For another value, clone() the field first.');
    }
    nodes.push(argument);
  }
  if (nodes.length) state.args = { nodes, uses };
}

export function checkRequiredArguments(
  { args }: FieldState | DirectiveState,
  definitions: readonly InputDefinition[],
  path: string,
): void {
  const missing = firstMissing(definitions, args?.nodes ?? []);
  if (missing) throw mistake(path, `the argument "${missing}" is required`);
}
