import {
  GraphQLList,
  GraphQLNonNull,
  isListType,
  isNonNullType,
  Kind,
  parseType,
  type ConstDirectiveNode,
  type ConstValueNode,
  type GraphQLInputType,
  type GraphQLSchema,
  type ValueNode,
  type VariableDefinitionNode,
} from 'graphql';
import { print } from '../document/print.js';
import { directiveNode, nameNode } from './ast.js';
import { checkConstant } from './directive.js';
import { literal } from './literal.js';
import { mistake } from './messages.js';
import type { VariableUse } from './state.js';
import { checkDirective, type Survey } from './survey.js';

/** The loosest type that both places accept, if there is one. */
function stricter(a: GraphQLInputType, b: GraphQLInputType): GraphQLInputType | undefined {
  if (isNonNullType(a) || isNonNullType(b)) {
    const inner = stricter(isNonNullType(a) ? a.ofType : a, isNonNullType(b) ? b.ofType : b);
    return inner && !isNonNullType(inner) ? new GraphQLNonNull(inner) : inner;
  }
  if (isListType(a) && isListType(b)) {
    const item = stricter(a.ofType, b.ofType);
    return item && new GraphQLList(item);
  }
  return a === b ? a : undefined;
}

/** The one thing that all uses of a name say, if any says something. */
function agreed<T>(values: readonly T[], text: (value: T) => string, path: string, what: string): T | undefined {
  const [first, second] = new Set(values.map(text));
  if (second) throw mistake(path, `the variable is given two different ${what}. Use two variables, or give it one.`);
  return first ? values[0] : undefined;
}

function define(
  uses: readonly [VariableUse, ...VariableUse[]],
  schema: GraphQLSchema,
  operation: string,
): VariableDefinitionNode {
  const [first] = uses;
  const { name } = first.variable;
  const path = `${operation} > $${name}`;

  const type = uses.reduce((sofar, use) => {
    const next = stricter(sofar, use.type);
    if (next) return next;
    throw mistake(
      path,
      `no type fits both ${String(first.type)} at ${first.path} and ${String(use.type)} at ${use.path}. Use two variables.`,
    );
  }, first.type);

  const variables = [...new Set(uses.map((use) => use.variable))];
  const defaultOf = (holders: readonly { defaultValue?: unknown }[]): ValueNode | undefined =>
    agreed(
      holders
        .filter(({ defaultValue }) => defaultValue !== undefined)
        .map(({ defaultValue }) => literal(defaultValue, type, { owner: path, keys: ['default'] })),
      print,
      path,
      'defaults',
    );
  // In `a({ x: x.default(1) }), b({ x: x.default(2) })` the second default would win for both.
  if (uses.length > 1) defaultOf(uses);

  const directives = variables.map((variable) =>
    variable.directives.map((directive) => {
      checkConstant(directive, variable);
      checkDirective(directive, schema, path);
      return directiveNode(directive) as ConstDirectiveNode;
    }),
  );

  return {
    kind: Kind.VARIABLE_DEFINITION,
    variable: { kind: Kind.VARIABLE, name: nameNode(name) },
    type: parseType(String(type), { noLocation: true }),
    defaultValue: defaultOf(variables) as ConstValueNode | undefined,
    directives:
      agreed(
        directives.filter((list) => list.length),
        (list) => list.map(print).join(' '),
        path,
        'sets of directives',
      ) ?? [],
  };
}

/** Defines an operation's variables, in order of first use. */
export function variableDefinitions({ uses, schema }: Survey, path: string): VariableDefinitionNode[] {
  const byName = new Map<string, [VariableUse, ...VariableUse[]]>();
  for (const use of uses) {
    const earlier = byName.get(use.variable.name);
    if (earlier) earlier.push(use);
    else byName.set(use.variable.name, [use]);
  }
  return [...byName.values()].map((each) => define(each, schema, path));
}
