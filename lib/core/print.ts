import type { ASTNode, DirectiveNode, SelectionSetNode, VariableDefinitionNode } from 'graphql';

type Printers = { [Node in ASTNode as `${Node['kind']}`]?: (node: Node) => string } & {
  /** Only graphql 17 has this node. */
  FragmentArgument: typeof pair;
};

const list = (nodes: readonly ASTNode[] | undefined, separator = ', '): string =>
  (nodes ?? []).map(print).join(separator);

const wrap = (before: string, text: string, after = ''): string => text && before + text + after;

const indent = (text: string): string => `\n${text}`.replace(/\n/g, '\n  ') + '\n';

const rest = (node: { directives?: readonly DirectiveNode[]; selectionSet?: SelectionSetNode }): string =>
  wrap(' ', list(node.directives, ' ')) + wrap(' ', print(node.selectionSet));

const variables = (node: { variableDefinitions?: readonly VariableDefinitionNode[] }): string =>
  wrap('(', list(node.variableDefinitions), ')');

const pair = (node: { name: ASTNode; value: ASTNode }): string => `${print(node.name)}: ${print(node.value)}`;

const call = (node: { name: ASTNode; arguments?: readonly ASTNode[] }): string =>
  print(node.name) + wrap('(', list(node.arguments), ')');

const literal = (node: { value: string | boolean }): string => String(node.value);

const printers: Printers = {
  Document: (node) => list(node.definitions, '\n\n'),
  OperationDefinition: (node) =>
    (node.operation + wrap(' ', print(node.name) + variables(node)) + rest(node)).replace(/^query {/, '{'),
  FragmentDefinition: (node) =>
    `fragment ${print(node.name)}${variables(node)} on ${print(node.typeCondition)}${rest(node)}`,
  VariableDefinition: (node) =>
    `${print(node.variable)}: ${print(node.type)}${wrap(' = ', print(node.defaultValue))}${rest(node)}`,
  SelectionSet: (node) => `{${indent(list(node.selections, '\n'))}}`,
  Field: (node) => wrap('', print(node.alias), ': ') + call(node) + rest(node),
  FragmentSpread: (node) => `...${call(node)}${rest(node)}`,
  InlineFragment: (node) => `...${wrap(' on ', print(node.typeCondition))}${rest(node)}`,
  Directive: (node) => `@${call(node)}`,
  Variable: (node) => `$${print(node.name)}`,
  NamedType: (node) => print(node.name),
  ListType: (node) => `[${print(node.type)}]`,
  NonNullType: (node) => `${print(node.type)}!`,
  ListValue: (node) => `[${list(node.values)}]`,
  ObjectValue: (node) => `{${list(node.fields)}}`,
  // Every JSON string is a GraphQL string of the same value, so block strings need no printer of their own.
  StringValue: (node) => JSON.stringify(node.value),
  NullValue: () => 'null',
  Argument: pair,
  FragmentArgument: pair,
  ObjectField: pair,
  Name: literal,
  IntValue: literal,
  FloatValue: literal,
  BooleanValue: literal,
  EnumValue: literal,
};

/**
 * Prints an executable document. graphql-js's `print` would add 3.6 kB to a browser bundle.
 * Descriptions are left out like comments: they cannot affect a result, and an older server rejects them.
 */
export function print(node: ASTNode | undefined): string {
  if (!node) return '';
  const printer = printers[node.kind] as ((node: ASTNode) => string) | undefined;
  if (!printer) throw new TypeError(`A document to send cannot hold a ${node.kind}`);
  return printer(node);
}
