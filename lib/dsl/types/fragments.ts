import type { DslFragmentSpread, DslNode, DslType, TypeTraits } from './nodes.js';
import type { Data, Restrict, Untyped } from './result.js';
import type { Possible, Whole } from './schema.js';
import type {
  DirectiveAt,
  DirectiveUses,
  DslSelection,
  EntriesOf,
  Hides,
  Scope,
  ScopeOf,
  SelectionOn,
  UsesOf,
} from './traits.js';
import type { Unseen } from './variables.js';

/** If a fragment's chain has no selection, another statement adds one, which the compiler cannot see. */
type FragmentEntries<Entries, On, Optional> = Whole<Entries> extends never ? Untyped : Restrict<Entries, On, Optional>;

/** Such a selection may also use variables that the compiler cannot see. */
type FragmentUses<Entries, Uses> = Whole<Entries> extends never ? Uses | Unseen : Uses;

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

/** A `DslFragment` on a type of a typed schema. The type parameters record the calls so far. */
export interface TypedFragment<S, Name, Entries = never, Uses = never> extends DslNode<'DslFragment'> {
  readonly '~scope': Scope<S, never, Name>;
  readonly '~entries': FragmentEntries<Entries, Possible<S, Name>, never>;
  readonly '~uses': FragmentUses<Entries, Uses>;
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

/** A `DslFragmentSpread` of a typed fragment. The type parameters record the calls so far. */
export interface TypedFragmentSpread<S, Name, Entries, Uses, Optional = never> extends DslNode<'DslFragmentSpread'> {
  readonly '~scope': Scope<S, never, Name>;
  readonly '~entries': FragmentEntries<Entries, Possible<S, Name>, Optional>;
  readonly '~uses': FragmentUses<Entries, Uses>;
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
 * A `DslInlineFragment` of a typed schema. The type parameters record the calls so far. While `Name` is `never`,
 * there is no type condition, and the scope of the selections, in `Owner` and `Condition`, is checked where the
 * fragment is selected.
 */
export interface TypedInlineFragment<
  S,
  Name = never,
  Owner = never,
  Condition = never,
  Entries = never,
  Uses = never,
  Optional = never,
> extends DslNode<'DslInlineFragment'> {
  readonly '~scope': Scope<S, Owner, Name | Condition>;
  readonly '~entries': FragmentEntries<Entries, [Name] extends [never] ? string : Possible<S, Name>, Optional>;
  readonly '~uses': FragmentUses<Entries, Uses>;
  /** Sets the type condition. Without one, the fragment has the type that it is selected on. */
  on<On>(type: TypeTraits<S, On>): TypedInlineFragment<S, On, never, never, Entries, Uses, Optional>;
  /** Adds to the selection set. */
  select<Selections extends readonly ([Name] extends [never] ? DslSelection : SelectionOn<S, Name>)[]>(
    ...selections: Selections
  ): TypedInlineFragment<
    S,
    Name,
    Owner | ([Name] extends [never] ? ScopeOf<Selections[number], 'owner'> : never),
    Condition | ([Name] extends [never] ? ScopeOf<Selections[number], 'condition'> : never),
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
    Owner,
    Condition,
    Entries,
    Uses | DirectiveUses<Directives[number]>,
    Optional | Hides<Directives[number]>
  >;
  /** A copy that changes independently. Named fragments and variables stay shared. */
  clone(): this;
}
