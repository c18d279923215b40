import { getNamedType, getNullableType, GraphQLError, isInterfaceType, isListType, isObjectType, Kind } from 'graphql';
import type { DocumentNode, GraphQLSchema, GraphQLType, OperationDefinitionNode } from 'graphql';
import type { SelectionNode, SelectionSetNode } from 'graphql';

/** A scalar or enum, inside `depth` lists. */
export interface Leaf {
  readonly name: string;
  readonly depth: number;
}

/** What a result holds under each response key. */
export type Fields = ReadonlyMap<string, Shape>;
export type Shape = Leaf | Fields;

export const isLeaf = (shape: Shape): shape is Leaf => 'name' in shape;

const depthOf = (type: GraphQLType): number => {
  const nullable = getNullableType(type);
  return isListType(nullable) ? 1 + depthOf(nullable.ofType) : 0;
};

/**
 * The shape of an operation's result. GraphQL demands that a response key has one shape in all fragments, whichever
 * types they are on, so no `__typename` is needed. A document that breaks this for a scalar that `matters` is refused.
 */
export function shapeOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  matters: (scalar: string) => boolean,
): Fields {
  const nothing: Fields = new Map();
  const definitions = new Map(
    document.definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
  const fragments = new Map<string, Fields>();

  const mergeAll = (all: readonly Fields[]): Fields => {
    const merged = new Map<string, Shape>();
    for (const fields of all) {
      for (const [key, shape] of fields) merged.set(key, merge(key, merged.get(key) ?? shape, shape));
    }
    return merged;
  };

  // Fragments are shared, so merging the same pair anew each time could take exponential time.
  const pairs = new Map<Fields, Map<Fields, Fields>>();
  const mergePair = (one: Fields, other: Fields): Fields => {
    const known = pairs.get(one) ?? new Map<Fields, Fields>();
    pairs.set(one, known);
    const merged = known.get(other) ?? mergeAll([one, other]);
    known.set(other, merged);
    return merged;
  };

  const merge = (key: string, one: Shape, other: Shape): Shape => {
    if (one === other) return one;
    if (!isLeaf(one) && !isLeaf(other)) return mergePair(one, other);
    if (isLeaf(one) && isLeaf(other) && one.name === other.name && one.depth === other.depth) return one;
    if ([one, other].some((shape) => isLeaf(shape) && matters(shape.name))) {
      throw new GraphQLError(`Fields "${key}" conflict because they return different types. Use different aliases.`);
    }
    return isLeaf(one) ? other : one;
  };

  const ofFragment = (name: string): Fields => {
    const definition = definitions.get(name);
    if (definition && !fragments.has(name)) {
      // Ends a cycle, which the server will reject.
      fragments.set(name, nothing);
      fragments.set(name, ofSet(definition.selectionSet, schema.getType(definition.typeCondition.name.value)));
    }
    return fragments.get(name) ?? nothing;
  };

  const ofSelection = (node: SelectionNode, parent: unknown): Fields => {
    if (node.kind === Kind.FRAGMENT_SPREAD) return ofFragment(node.name.value);
    if (node.kind === Kind.INLINE_FRAGMENT) {
      return ofSet(node.selectionSet, node.typeCondition ? schema.getType(node.typeCondition.name.value) : parent);
    }
    const field = isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value] : undefined;
    if (!field) return nothing;
    const type = getNamedType(field.type);
    const shape = node.selectionSet ? ofSet(node.selectionSet, type) : { name: type.name, depth: depthOf(field.type) };
    return new Map([[(node.alias ?? node.name).value, shape]]);
  };

  const ofSet = ({ selections }: SelectionSetNode, parent: unknown): Fields =>
    mergeAll(selections.map((node) => ofSelection(node, parent)));

  return ofSet(operation.selectionSet, schema.getRootType(operation.operation));
}
