import type { ResultOf as DocumentResult, TypedDocumentNode } from '@graphql-typed-document-node/core';
import type { DslNode } from './nodes.js';
import type { Data, Untyped } from './result.js';
import type { DirectiveAt, DirectiveUses, EntriesOf, RootSelection, Tagged, UsesOf } from './traits.js';
import type { Unseen, Variables } from './variables.js';
import type { OperationKind } from './schema.js';

/** A query, mutation or subscription. */
export interface DslOperation<Kind extends OperationKind = OperationKind> extends DslNode<'DslOperation'> {
  /** Adds root fields. */
  select(...selections: readonly RootSelection<Kind>[]): DslOperation<Kind>;
  /** Adds directives. */
  directives(...directives: readonly DirectiveAt<Uppercase<Kind>>[]): DslOperation<Kind>;
  /** A copy that changes independently. Named fragments and variables stay shared. */
  clone(): DslOperation<Kind>;
}

/** A `DslOperation` with typed selections. The type parameters after `Kind` record the calls so far. */
export interface TypedOperation<Kind extends OperationKind, Entries, Uses> extends DslNode<'DslOperation'> {
  readonly '~result': Data<Entries>;
  readonly '~variables': Variables<Uses>;
  /** Adds root fields. */
  select<Selections extends readonly RootSelection<Kind>[]>(
    ...selections: Selections
  ): TypedOperation<Kind, Entries | EntriesOf<Selections>, Uses | UsesOf<Selections>>;
  /** Adds directives. */
  directives<Directives extends readonly DirectiveAt<Uppercase<Kind>>[]>(
    ...directives: Directives
  ): TypedOperation<Kind, Entries, Uses | DirectiveUses<Directives[number]>>;
  /** A copy that changes independently. Named fragments and variables stay shared. */
  clone(): this;
}

/** An operation is typed if the compiler can see something of what it starts with. */
export type OperationOf<Kind extends OperationKind, Selections extends readonly unknown[]> = [
  EntriesOf<Selections>,
  UsesOf<Selections>,
] extends [Untyped, Unseen]
  ? DslOperation<Kind>
  : TypedOperation<Kind, EntriesOf<Selections>, UsesOf<Selections>>;

/** Anything that `dslGql` takes: an operation, a fragment, or operations by name. */
export type DslDefinition =
  | Tagged<'DslOperation' | 'DslFragment'>
  | {
      readonly [name: string]: Tagged<'DslOperation'>;
      /** No such object has a tag. This is the text of the compile error for a node of another kind. */
      readonly [Symbol.toStringTag]?: 'an operation: fields go inside dslQuery, dslMutation or dslSubscription';
    };

type Operations<Definition> =
  Definition extends Tagged<string> ? Extract<Definition, Tagged<'DslOperation'>> : Definition[keyof Definition];

/** The type that a typed node carries under a key, or any object for an untyped node. */
type Noted<Node, Key extends string> = Node extends Readonly<Record<Key, infer Note>> ? Note : Record<string, unknown>;

/** With several operations, each type is a union. With none, the result is that of the fragments. */
export type DocumentOf<Definition> = [Operations<Definition>] extends [never]
  ? TypedDocumentNode<Noted<Definition, '~result'>, Record<string, unknown>>
  : TypedDocumentNode<Noted<Operations<Definition>, '~result'>, Noted<Operations<Definition>, '~variables'>>;

/**
 * The data of a document, an operation or a named fragment.
 *
 * @example
 * const render = (character: ResultOf<typeof info>) => character.name;
 */
export type ResultOf<Node> = Node extends Tagged<string> ? Noted<Node, '~result'> : DocumentResult<Node>;

/** The variables of a document or an operation. */
export type VariablesOf<Node> =
  Node extends Tagged<string>
    ? Noted<Node, '~variables'>
    : Node extends TypedDocumentNode<unknown, infer Variables>
      ? Variables
      : never;
