import { addDirectives } from './directive.js';
import { isProbe, withMembers } from './lookup.js';
import { checkName, isName, labelOf, mistake } from './messages.js';
import { cloneState, createNode, describeNode } from './node.js';
import { stateOf, type VariableState } from './state.js';
import { suggest } from './suggest.js';
import type { DslVariable } from './types/nodes.js';
import type { TypedVariable } from './types/typed-field.js';

/** A default is checked in full once its type is known; a variable inside it is wrong whatever the type. */
function setDefault(state: VariableState, value: unknown): void {
  // A Set's loop also visits what is added during it.
  const parts = new Set([value]);
  for (const part of parts) {
    const inner = stateOf(part);
    if (inner)
      throw mistake(
        labelOf(state),
        `a default must be constant, and cannot hold the ${inner.tag === 'DslVariable' ? 'variable' : 'node'} ${labelOf(inner)}`,
      );
    if (typeof part === 'object' && part) for (const member of Object.values(part)) parts.add(member);
  }
  state.defaultValue = value;
}

const createVariable = (state: VariableState): object =>
  createNode(state, {
    changes: {
      default: (value) => setDefault(state, value),
      directives: (...values) => addDirectives(state, 'VARIABLE_DEFINITION', values),
    },
    others: { clone: () => createVariable(cloneState(state)) },
    text: () => labelOf(state),
  });

/**
 * Makes variables, each read of a name giving the same one. With no names, any name is a variable, and the compiler
 * does not check them.
 *
 * @example
 * const vars = dslVariables('episode');
 * ds.Query.hero({ episode: vars.episode.default('JEDI') });
 */
export function dslVariables(): Readonly<Record<string, DslVariable>>;
export function dslVariables<const Names extends readonly string[]>(
  ...names: Names
): { readonly [Name in Names[number]]: TypedVariable<Name> };
export function dslVariables(...names: string[]): object {
  const variables = new Map<string, object>();
  const add = (name: string): object => {
    const variable = createVariable({
      tag: 'DslVariable',
      name: checkName(name, 'dslVariables', "a variable's name"),
      directives: [],
    });
    variables.set(name, variable);
    return variable;
  };
  names.forEach(add);

  const known = (): string[] => [...variables.keys()];
  return withMembers(
    describeNode({}, () => `DslVariables(${known().join(', ')})`, 'DslVariables'),
    {
      names: known,
      // An argument that is `undefined` is left out, so `vars.tagName` must not be, though it may only be a probe.
      get: (name) => variables.get(name) ?? ((isProbe(name) ? isName(name) : !names.length) ? add(name) : undefined),
      unknown: (name) => mistake(`$${name}`, `not among the names given to dslVariables. ${suggest(name, names)}`),
    },
  );
}
