import { Kind, type GraphQLArgument } from 'graphql';
import { argumentLiterals, firstMissing } from './literal.js';
import { labelOf, mistake } from './messages.js';
import type { DirectiveState, FieldState } from './state.js';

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
  const nodes = [...(state.args?.nodes ?? [])];
  const uses = [...(state.args?.uses ?? [])];
  for (const { name, value } of argumentLiterals(values, state.definition.args, { owner, keys: [], uses })) {
    if (nodes.some((each) => each.name.value === name.value)) {
      throw mistake(
        `${owner}(${name.value})`,
        'the argument is already set. For another value, clone() the field first.',
      );
    }
    nodes.push({ kind: Kind.ARGUMENT, name, value });
  }
  if (nodes.length) state.args = { nodes, uses };
}

export function checkRequiredArguments(
  { args }: FieldState | DirectiveState,
  definitions: readonly GraphQLArgument[],
  path: string,
): void {
  const missing = firstMissing(definitions, args?.nodes ?? []);
  if (missing) throw mistake(path, `the argument "${missing}" is required`);
}
