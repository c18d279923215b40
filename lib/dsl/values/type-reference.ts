// A type reference is GraphQL's text for a type with its wrappers, such as `[ID!]!`.
import type { ListTypeNode, NamedTypeNode, TypeNode } from 'graphql';
import { astNode, namedTypeNode } from '../ast.js';

export const isNonNull = (type: string): boolean => type.endsWith('!');

export const nullable = (type: string): string => (isNonNull(type) ? type.slice(0, -1) : type);

export const nonNull = (type: string): string => `${nullable(type)}!`;

/** The name inside all the wrappers. */
export const namedType = (type: string): string => type.replace(/[[\]!]/g, '');

/** The type of a list's items, or `undefined` if the type is no list. */
export const itemOf = (type: string): string | undefined =>
  type.startsWith('[') ? nullable(type).slice(1, -1) : undefined;

function nullableTypeNode(type: string): ListTypeNode | NamedTypeNode {
  const item = itemOf(type);
  return item ? astNode('ListType', { type: typeNode(item) }) : namedTypeNode(nullable(type));
}

export function typeNode(type: string): TypeNode {
  const inner = nullableTypeNode(type);
  return isNonNull(type) ? astNode('NonNullType', { type: inner }) : inner;
}

/** The loosest type that places of both types accept, if there is one. */
export function stricter(a: string, b: string): string | undefined {
  if (isNonNull(a) || isNonNull(b)) {
    const inner = stricter(nullable(a), nullable(b));
    return inner && nonNull(inner);
  }
  const itemOfA = itemOf(a);
  const itemOfB = itemOf(b);
  if (itemOfA && itemOfB) {
    const item = stricter(itemOfA, itemOfB);
    return item && `[${item}]`;
  }
  return a === b ? a : undefined;
}
