import type { DslFragmentSpread, DslNode, DslType } from './nodes.js';
import type { Data, Restrict, Untyped } from './result.js';
import type { Possible } from './schema.js';
import type {
  DirectiveAt,
  DirectiveUses,
  DslSelection,
  EntriesOf,
  Hides,
  SelectionOn,
  SelectionTraits,
  Trait,
  UsesOf,
} from './traits.js';
import type { Unseen } from './variables.js';

/** A type of a typed schema, as `on` sees it. */
export type TypeTraits<S, Name> = { readonly '~type': { readonly schema: S; readonly name: Name } };

/** A fragment with no selection in its chain got one from a statement of its own, out of the compiler's sight. */
type FragmentTraits<S, Owner, Condition, On, Entries, Uses, Optional> = SelectionTraits<
  S,
  Owner,
  Condition,
  [Entries] extends [never] ? Untyped : Restrict<Entries, On, Optional>,
  [Entries] extends [never] ? Uses | Unseen : Uses
>;

/** A named fragment. Selecting it is the same as selecting a plain `spread()` of it. */
export interface DslFragment extends DslNode<'DslFragment'> {
  /** Sets the type condition. */
  on(type: DslType | TypeTraits<unknown, unknown>): DslFragment;
  /** Adds to the selection set. */
  select(...selections: readonly DslSelection[]): DslFragment;
  /** Adds directives to the definition, not to its spreads. */
  directives(...directives: readonly DirectiveAt<'FRAGMENT_DEFINITION'>[]): DslFragment;
  /** A new spread of this fragment, which can have directives of its own. */
  spread(): DslFragmentSpread;
  /** A copy that changes independently. It needs another name to share a document with the original. */
  clone(name?: string): DslFragment;
}

/** A fragment as `dslFragment` returns it. It is typed if its chain starts with `on` and a type of a typed schema. */
export type NewFragment = { on<S, Name>(type: TypeTraits<S, Name>): TypedFragment<S, Name> } & DslFragment;

/** A `DslFragment` on a type of a typed schema. The type parameters are the compiler's notes. */
export interface TypedFragment<S, Name, Entries = never, Uses = never> extends DslNode<'DslFragment'> {
  readonly '~selection': FragmentTraits<S, never, Name, Possible<S, Name>, Entries, Uses, never>;
  readonly '~result': Data<Entries, Possible<S, Name>>;
  /** Sets the type condition. */
  on<On>(type: TypeTraits<S, On>): TypedFragment<S, On, Entries, Uses>;
  /** Adds to the selection set. */
  select<Selections extends readonly SelectionOn<S, Name>[]>(
    ...selections: Selections
  ): TypedFragment<S, Name, Entries | EntriesOf<Selections>, Uses | UsesOf<Selections>>;
  /** Adds directives to the definition, not to its spreads. */
  directives<Directives extends readonly DirectiveAt<'FRAGMENT_DEFINITION'>[]>(
    ...directives: Directives
  ): TypedFragment<S, Name, Entries, Uses | DirectiveUses<Directives[number]>>;
  /** A new spread of this fragment, which can have directives of its own. */
  spread(): TypedFragmentSpread<S, Name, Entries, Uses>;
  /** A copy that changes independently. It needs another name to share a document with the original. */
  clone(name?: string): this;
}

/** A `DslFragmentSpread` of a typed fragment. The type parameters are the compiler's notes. */
export interface TypedFragmentSpread<S, Name, Entries, Uses, Optional = never> extends DslNode<'DslFragmentSpread'> {
  readonly '~selection': FragmentTraits<S, never, Name, Possible<S, Name>, Entries, Uses, Optional>;
  /** Adds directives to this spread alone. */
  directives<Directives extends readonly DirectiveAt<'FRAGMENT_SPREAD'>[]>(
    ...directives: Directives
  ): TypedFragmentSpread<
    S,
    Name,
    Entries,
    Uses | DirectiveUses<Directives[number]>,
    Optional | Hides<Directives[number]>
  >;
  /** Another spread of the same fragment, with copies of the directives. */
  clone(): this;
}

/**
 * A `DslInlineFragment` of a typed schema. The type parameters are the compiler's notes: while `Name` is `never`,
 * there is no type condition, and the selections in `Held` are checked where the fragment is selected.
 */
export interface TypedInlineFragment<
  S,
  Name = never,
  Held = never,
  Entries = never,
  Uses = never,
  Optional = never,
> extends DslNode<'DslInlineFragment'> {
  readonly '~selection': [Name] extends [never]
    ? FragmentTraits<S, Trait<Held, 'owner'>, Trait<Held, 'condition'>, string, Entries, Uses, Optional>
    : FragmentTraits<S, never, Name, Possible<S, Name>, Entries, Uses, Optional>;
  /** Sets the type condition. Without one, the fragment has the type that it is selected on. */
  on<On>(type: TypeTraits<S, On>): TypedInlineFragment<S, On, never, Entries, Uses, Optional>;
  /** Adds to the selection set. */
  select<Selections extends readonly ([Name] extends [never] ? DslSelection : SelectionOn<S, Name>)[]>(
    ...selections: Selections
  ): TypedInlineFragment<
    S,
    Name,
    [Name] extends [never] ? Held | Selections[number] : never,
    Entries | EntriesOf<Selections>,
    Uses | UsesOf<Selections>,
    Optional
  >;
  /** Adds directives. */
  directives<Directives extends readonly DirectiveAt<'INLINE_FRAGMENT'>[]>(
    ...directives: Directives
  ): TypedInlineFragment<
    S,
    Name,
    Held,
    Entries,
    Uses | DirectiveUses<Directives[number]>,
    Optional | Hides<Directives[number]>
  >;
  /** A copy that changes independently. Named fragments and variables stay shared. */
  clone(): this;
}
