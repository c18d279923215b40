// Works out an operation's variable definitions from the places where its variables are used.
import type { ConstDirectiveNode, ConstValueNode, VariableDefinitionNode } from 'graphql';
import { print } from '../../core/print.js';
import { astNode, directiveNode, nameNode } from '../ast.js';
import { checkConstant, checkDirective } from '../checks/placement.js';
import type { Survey } from '../checks/survey.js';
import { mistake } from '../messages.js';
import type { SchemaView } from '../schema-view.js';
import type { VariableState, VariableUse } from '../state.js';
import { literal } from '../values/literal.js';
import { isNonNull, nullable, stricter, typeNode } from '../values/type-reference.js';

/** The uses of one name. */
type Uses = [VariableUse, ...VariableUse[]];

/** Returns the first of some values, and throws unless all have the same text. */
function agreed<T>(values: readonly T[], text: (value: T) => string, path: string, what: string): T | undefined {
  if (new Set(values.map(text)).size > 1) {
    throw mistake(path, `the variable is given two different ${what}. Use two variables, or give it one.`);
  }
  return values[0];
}

function commonType([first, ...others]: Uses, path: string): string {
  let type = first.type;
  for (const use of others) {
    const narrowed = stricter(type, use.type);
    if (!narrowed) {
      throw mistake(
        path,
        `no type fits both ${first.type} at ${first.path} and ${use.type} at ${use.path}. Use two variables.`,
      );
    }
    type = narrowed;
  }
  return type;
}

function commonDefault(
  holders: readonly { defaultValue?: unknown }[],
  type: string,
  schema: SchemaView,
  path: string,
): ConstValueNode | undefined {
  const literals = holders
    .filter(({ defaultValue }) => defaultValue !== undefined)
    .map(({ defaultValue }) => literal(defaultValue, type, { schema, owner: path, keys: ['default'] }));
  return agreed(literals, print, path, 'defaults') as ConstValueNode | undefined;
}

function commonDirectives(variables: readonly VariableState[], schema: SchemaView, path: string): ConstDirectiveNode[] {
  const lists = variables
    .filter(({ directives }) => directives.length)
    .map((variable) =>
      variable.directives.map((directive) => {
        checkConstant(directive, variable);
        checkDirective(directive, schema, path);
        return directiveNode(directive) as ConstDirectiveNode;
      }),
    );
  return agreed(lists, (list) => list.map(print).join(' '), path, 'sets of directives') ?? [];
}

function define(name: string, uses: Uses, schema: SchemaView, path: string): VariableDefinitionNode {
  const type = commonType(uses, path);
  // `default` changes its node, so in `a({ x: x.default(1) }), b({ x: x.default(2) })` the second would win for both.
  // Comparing the defaults that the variable had at each use makes that an error.
  if (uses.length > 1) commonDefault(uses, type, schema, path);

  const variables = [...new Set(uses.map((use) => use.variable))];
  const defaultValue = commonDefault(variables, type, schema, path);
  // A nullable variable may stand in a non-null place that has a default, which then applies if the variable is left
  // out (GraphQL specification, "All Variable Usages Are Allowed"). One with its own default can be left out anyway.
  const reliesOnSchema = !defaultValue && uses.every((use) => use.optionalInput || !isNonNull(use.type));
  return astNode('VariableDefinition', {
    variable: astNode('Variable', { name: nameNode(name) }),
    type: typeNode(reliesOnSchema ? nullable(type) : type),
    defaultValue,
    directives: commonDirectives(variables, schema, path),
  });
}

/** Defines an operation's variables, in order of first use. */
export function variableDefinitions({ uses, schema }: Survey, path: string): VariableDefinitionNode[] {
  const usesByName = new Map<string, Uses>();
  for (const use of uses) {
    const earlier = usesByName.get(use.variable.name);
    if (earlier) earlier.push(use);
    else usesByName.set(use.variable.name, [use]);
  }
  return [...usesByName].map(([name, usesOfName]) => define(name, usesOfName, schema, `${path} > $${name}`));
}
