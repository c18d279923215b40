import { specifiedDirectives, type GraphQLSchema } from 'graphql';
import { print } from '../document/print.js';
import { addArguments } from './arguments.js';
import { directiveNode } from './ast.js';
import { describe, labelOf, mistake } from './messages.js';
import { cloneState, createNode } from './node.js';
import { executableDirectives, executableLocations, type Location } from './schema-directives.js';
import { stateOf, type DirectiveState, type Parent, type SpreadState, type VariableState } from './state.js';

const createDirective = (state: DirectiveState): object =>
  createNode(state, {
    changes: { args: (...values) => addArguments(state, values) },
    others: { clone: () => createDirective(cloneState(state)) },
    text: () => print(directiveNode(state)),
  });

export function directiveNamed(schema: GraphQLSchema, name: string): object {
  const available = executableDirectives(schema);
  const definition = available.find((each) => each.name === name);
  if (definition) return createDirective({ tag: 'DslDirective', schema, definition });

  const other = schema.getDirective(name) ?? specifiedDirectives.find((each) => each.name === name);
  const problem = other
    ? `a type-system directive (${other.locations.join(', ')}) cannot be used in a document`
    : 'unknown directive';
  throw mistake(`@${name}`, `${problem}. Available: ${available.map((each) => `@${each.name}`).join(', ')}.`);
}

/** A variable's definition is evaluated before any variable has a value. */
export function checkConstant(directive: DirectiveState, variable: VariableState): void {
  const [use] = directive.args?.uses ?? [];
  if (!use) return;
  throw mistake(
    `${labelOf(variable)} > ${use.path}`,
    `a directive on a variable definition must be constant, and cannot hold the variable ${labelOf(use.variable)}`,
  );
}

export function addDirectives(
  state: Parent | SpreadState | VariableState,
  location: Location,
  values: readonly unknown[],
): void {
  const path = labelOf(state);
  const directives = [...state.directives];
  for (const value of values) {
    const directive = stateOf(value);
    if (directive?.tag !== 'DslDirective') {
      throw mistake(path, `expected a directive, as made by ds('@name'), not ${describe(value)}`);
    }
    const { definition } = directive;
    const valid = executableLocations(definition);
    if (!valid.includes(location)) {
      throw mistake(path, `@${definition.name} cannot be used on ${location}. Valid locations: ${valid.join(', ')}.`);
    }
    if (!definition.isRepeatable && directives.some((each) => each.definition.name === definition.name)) {
      throw mistake(path, `@${definition.name} is not repeatable, and is already here`);
    }
    if (state.tag === 'DslVariable') checkConstant(directive, state);
    directives.push(directive);
  }
  state.directives = directives;
}
