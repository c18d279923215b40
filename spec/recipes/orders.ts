import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
import { gql } from 'rxgql';

// The documents that the recipes in docs/stores.md and docs/live-state.md take as given.

export type Order = { id: string; version: number; status: string };
export type Orders = Record<string, Order>;
export type OrderChanged = { orderChanged: { cursor: number; order: Order } };

export const ORDERS = gql('query Orders { cursor orders { id version status } }') as TypedDocumentNode<
  { cursor: number; orders: Order[] },
  Record<string, never>
>;

export const ORDER_CHANGED = gql(
  'subscription OrderChanged($after: Int) { orderChanged(after: $after) { cursor order { id version status } } }',
) as TypedDocumentNode<OrderChanged, { after?: number }>;

export const ORDER_PAGE = gql(
  'query OrderPage($after: ID) { orders(after: $after) { id version status } hasMore(after: $after) }',
) as TypedDocumentNode<{ orders: Order[]; hasMore: boolean }, { after?: string }>;
