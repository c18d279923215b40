import { checkName, isName, labelOf, mistake } from '../messages.js';
import { stateOf, type VariableState } from '../state.js';
import { suggest } from '../suggest.js';
import type { InheritedName } from '../types/input.js';
import type { DslVariable } from '../types/nodes.js';
import type { TypedVariable } from '../types/typed-field.js';
import { addDirectives } from './directive.js';
import { isProbe, withMembers } from './members.js';
import { cloneState, createNode, markNode } from './node.js';

/** A default is checked in full once its type is known; a node inside it is wrong whatever the type. */
function setDefault(state: VariableState, value: unknown): void {
  // A Set's loop also visits what is added during it.
  const parts = new Set([value]);
  for (const part of parts) {
    const inner = stateOf(part);
    if (inner) {
      const what = inner.tag === 'DslVariable' ? 'variable' : 'node';
      throw mistake(labelOf(state), `a default must be constant, and cannot hold the ${what} ${labelOf(inner)}`);
    }
    if (typeof part === 'object' && part !== null) {
      for (const member of Object.values(part)) parts.add(member);
    }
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
export function dslVariables(): Readonly<Record<string, DslVariable> & Record<InheritedName, DslVariable>>;
export function dslVariables<const Names extends readonly string[]>(
  ...names: Names
): { readonly [Name in Names[number]]: TypedVariable<Name> };
export function dslVariables(...names: string[]): object {
  const variables = new Map<string, object>();

  function add(name: string): object {
    checkName(name, 'dslVariables', "a variable's name");
    const variable = createVariable({ tag: 'DslVariable', name, directives: [] });
    variables.set(name, variable);
    return variable;
  }

  function readVariable(name: string): object | undefined {
    if (variables.has(name)) return variables.get(name);
    // A read of `vars.tagName` may be a probe, so it cannot throw. Nor can it give `undefined`, as an argument with
    // that value would be left out in silence. So a probe's key is a variable whenever it is a valid name.
    const isMadeOnRead = isProbe(name) ? isName(name) : names.length === 0;
    return isMadeOnRead ? add(name) : undefined;
  }

  for (const name of names) add(name);

  const target = markNode({}, () => `DslVariables(${[...variables.keys()].join(', ')})`, 'DslVariables');
  return withMembers(target, {
    has: (name) => variables.has(name),
    get: readVariable,
    unknown: (name) => mistake(`$${name}`, `not among the names given to dslVariables. ${suggest(name, names)}`),
  });
}
