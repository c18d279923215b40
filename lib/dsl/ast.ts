import {
  Kind,
  OperationTypeNode,
  type DirectiveNode,
  type FragmentDefinitionNode,
  type NamedTypeNode,
  type NameNode,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
  type VariableDefinitionNode,
} from 'graphql';
import type { DirectiveState, FragmentState, OperationState, Parent, Selection } from './state.js';
import type { OperationKind } from './types/schema.js';

// These check nothing, as `toString` uses them on unfinished nodes too.

export const nameNode = (value: string): NameNode => ({ kind: Kind.NAME, value });

const namedType = (name: string): NamedTypeNode => ({ kind: Kind.NAMED_TYPE, name: nameNode(name) });

export const directiveNode = ({ definition, args }: DirectiveState): DirectiveNode => ({
  kind: Kind.DIRECTIVE,
  name: nameNode(definition.name),
  arguments: [...(args?.nodes ?? [])],
});

/** The selection set is left out if there is none, or if the node turns up inside itself. */
function selectionSetOf(parent: Parent, ancestors: readonly Parent[]): SelectionSetNode | undefined {
  if (!parent.selections.length || ancestors.includes(parent)) return undefined;
  const path = [...ancestors, parent];
  return { kind: Kind.SELECTION_SET, selections: parent.selections.map((each) => selectionNode(each, path)) };
}

const body = (
  parent: Parent,
  ancestors: readonly Parent[] = [],
): { directives: DirectiveNode[]; selectionSet: SelectionSetNode } => ({
  directives: parent.directives.map(directiveNode),
  selectionSet: selectionSetOf(parent, ancestors) as SelectionSetNode,
});

export function selectionNode({ state, alias }: Selection, ancestors?: readonly Parent[]): SelectionNode {
  switch (state.tag) {
    case 'DslField': {
      const key = alias ?? state.alias;
      return {
        kind: Kind.FIELD,
        alias: key === undefined ? undefined : nameNode(key),
        name: nameNode(state.definition.name),
        arguments: [...(state.args?.nodes ?? [])],
        ...body(state, ancestors),
      };
    }
    case 'DslInlineFragment':
      return {
        kind: Kind.INLINE_FRAGMENT,
        typeCondition: state.on && namedType(state.on.type.name),
        ...body(state, ancestors),
      };
    case 'DslFragmentSpread':
      return {
        kind: Kind.FRAGMENT_SPREAD,
        name: nameNode(state.fragment.name),
        directives: state.directives.map(directiveNode),
      };
  }
}

export const fragmentNode = (state: FragmentState): FragmentDefinitionNode => ({
  kind: Kind.FRAGMENT_DEFINITION,
  name: nameNode(state.name),
  typeCondition: namedType(state.on?.type.name ?? '?'),
  ...body(state),
});

export const operationNode = (
  state: OperationState,
  name?: string,
  variableDefinitions: readonly VariableDefinitionNode[] = [],
): OperationDefinitionNode => ({
  kind: Kind.OPERATION_DEFINITION,
  operation: OperationTypeNode[state.kind.toUpperCase() as Uppercase<OperationKind>],
  name: name === undefined ? undefined : nameNode(name),
  variableDefinitions,
  ...body(state),
});
