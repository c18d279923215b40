import type { DirectiveAt, DslSelection } from './traits.js';

/** What every node has. */
export interface DslNode<Tag> {
  readonly [Symbol.toStringTag]: Tag;
  /** The node as GraphQL text, finished or not. */
  toString(): string;
}

/** Taken from a method, whose parameters are compared loosely enough for a typed node to widen to an untyped one. */
type Callable<Node> = { args(args?: object): Node }['args'];

/** A type of the schema. Each read of a field gives a fresh one. */
export interface DslType {
  readonly [field: string]: DslField;
}

/** A type of a typed schema, as `on` sees it. */
export type TypeTraits<S, Name> = { readonly '~type': { readonly schema: S; readonly name: Name } };

/** A field. Calling it is the same as calling `args`. */
export interface DslField extends DslNode<'DslField'>, Callable<DslField> {
  /** Adds arguments. One that is `undefined` is left out, and none can be set twice. */
  args(args?: object): DslField;
  /** Sets the key that the field has in the result. */
  alias(alias: string): DslField;
  /** Adds to the selection set. */
  select(...selections: readonly DslSelection[]): DslField;
  /** Adds directives. */
  directives(...directives: readonly DirectiveAt<'FIELD'>[]): DslField;
  /** A copy that changes independently. Named fragments and variables stay shared. */
  clone(): DslField;
}

/** A directive. Calling it is the same as calling `args`. */
export interface DslDirective extends DslNode<'DslDirective'>, Callable<DslDirective> {
  /** Sets the arguments, once. One that is `undefined` is left out. */
  args(args?: object): DslDirective;
  /** A copy that changes independently. */
  clone(): DslDirective;
}

/** A variable. Its GraphQL type comes from the places where it is used. */
export interface DslVariable extends DslNode<'DslVariable'> {
  /** Sets the default. `null` is a default; `undefined` is none. */
  default(value: unknown): DslVariable;
  /** Adds directives to the variable's definition. */
  directives(...directives: readonly DirectiveAt<'VARIABLE_DEFINITION'>[]): DslVariable;
  /** A variable of the same name that changes independently. */
  clone(): DslVariable;
}

/** An inline fragment. */
export interface DslInlineFragment extends DslNode<'DslInlineFragment'> {
  /** Sets the type condition. Without one, the fragment has the type that it is selected on. */
  on(type: DslType | TypeTraits<unknown, unknown>): DslInlineFragment;
  /** Adds to the selection set. */
  select(...selections: readonly DslSelection[]): DslInlineFragment;
  /** Adds directives. */
  directives(...directives: readonly DirectiveAt<'INLINE_FRAGMENT'>[]): DslInlineFragment;
  /** A copy that changes independently. Named fragments and variables stay shared. */
  clone(): DslInlineFragment;
}

/** One use of a named fragment. */
export interface DslFragmentSpread extends DslNode<'DslFragmentSpread'> {
  /** Adds directives to this spread alone. */
  directives(...directives: readonly DirectiveAt<'FRAGMENT_SPREAD'>[]): DslFragmentSpread;
  /** Another spread of the same fragment, with copies of the directives. */
  clone(): DslFragmentSpread;
}
