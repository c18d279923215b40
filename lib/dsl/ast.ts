// Turns states into graphql-js's syntax tree. Nothing is checked here, as `toString` also prints unfinished nodes.
import type {
  ASTNode,
  DirectiveNode,
  FragmentDefinitionNode,
  NamedTypeNode,
  NameNode,
  OperationDefinitionNode,
  OperationTypeNode,
  SelectionNode,
  SelectionSetNode,
  VariableDefinitionNode,
} from 'graphql';
import type { DirectiveState, FragmentState, OperationState, Parent, Selection } from './state.js';

type NodesByKind = { [Node in ASTNode as `${Node['kind']}`]: Node };

/** Takes the kind as text, because importing the `Kind` enum would bring a module of graphql-js into the bundle. */
export const astNode = <Kind extends keyof NodesByKind>(
  kind: Kind,
  parts: Omit<NodesByKind[Kind], 'kind'>,
): NodesByKind[Kind] =>
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- The text is the enum's value.
  ({ kind, ...parts }) as NodesByKind[Kind];

export const nameNode = (value: string): NameNode => astNode('Name', { value });

const optionalName = (name?: string): NameNode | undefined => (name === undefined ? undefined : nameNode(name));

export const namedTypeNode = (name: string): NamedTypeNode => astNode('NamedType', { name: nameNode(name) });

export const directiveNode = ({ definition, args }: DirectiveState): DirectiveNode =>
  astNode('Directive', { name: nameNode(definition.name), arguments: [...(args?.nodes ?? [])] });

/** The selection set is left out if there is none, or if the node turns up inside itself. */
function selectionSetOf(parent: Parent, ancestors: readonly Parent[]): SelectionSetNode | undefined {
  if (!parent.selections.length || ancestors.includes(parent)) return undefined;
  const path = [...ancestors, parent];
  return astNode('SelectionSet', { selections: parent.selections.map((each) => selectionNode(each, path)) });
}

const bodyOf = (
  parent: Parent,
  ancestors: readonly Parent[] = [],
): { directives: DirectiveNode[]; selectionSet: SelectionSetNode } => ({
  directives: parent.directives.map(directiveNode),
  selectionSet: selectionSetOf(parent, ancestors) as SelectionSetNode,
});

export function selectionNode({ state, alias }: Selection, ancestors?: readonly Parent[]): SelectionNode {
  switch (state.tag) {
    case 'DslField':
      return astNode('Field', {
        alias: optionalName(alias ?? state.alias),
        name: nameNode(state.definition.name),
        arguments: [...(state.args?.nodes ?? [])],
        ...bodyOf(state, ancestors),
      });
    case 'DslInlineFragment':
      return astNode('InlineFragment', {
        typeCondition: state.on && namedTypeNode(state.on.type),
        ...bodyOf(state, ancestors),
      });
    case 'DslFragmentSpread':
      return astNode('FragmentSpread', {
        name: nameNode(state.fragment.name),
        directives: state.directives.map(directiveNode),
      });
  }
}

export const fragmentNode = (state: FragmentState): FragmentDefinitionNode =>
  astNode('FragmentDefinition', {
    name: nameNode(state.name),
    typeCondition: namedTypeNode(state.on?.type ?? '?'),
    ...bodyOf(state),
  });

export const operationNode = (
  state: OperationState,
  name?: string,
  variableDefinitions: readonly VariableDefinitionNode[] = [],
): OperationDefinitionNode =>
  astNode('OperationDefinition', {
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- The text is the enum's value.
    operation: state.kind as OperationTypeNode,
    name: optionalName(name),
    variableDefinitions,
    ...bodyOf(state),
  });
