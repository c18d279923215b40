import { Kind, type GraphQLArgument } from 'graphql';
import { argumentLiterals, firstMissing } from './literal.js';
import { labelOf, mistake } from './messages.js';
import type { DirectiveState, FieldState, VariableUse } from './state.js';

/** Writes the arguments at once, so that a mistake throws where it was made and later changes to them do not count. */
export function setArguments(state: FieldState | DirectiveState, values: unknown = {}): void {
  const owner = labelOf(state);
  if (state.args) throw mistake(owner, 'the arguments are already set. Set them in one call, or clone() first.');
  const uses: VariableUse[] = [];
  const literals = argumentLiterals(values, state.definition.args, { owner, keys: [], uses });
  if (literals.length) state.args = { nodes: literals.map((each) => ({ kind: Kind.ARGUMENT, ...each })), uses };
}

export function checkRequiredArguments(
  { args }: FieldState | DirectiveState,
  definitions: readonly GraphQLArgument[],
  path: string,
): void {
  const missing = firstMissing(definitions, args?.nodes ?? []);
  if (missing) throw mistake(path, `the argument "${missing}" is required`);
}
