import type { DirectiveLocation } from '../schema-view.js';
import type { IsUnion, Rekey, Restrict, Untyped } from './result.js';
import type { IsComposite, OperationKind, Overlapping, Owners, RootName } from './schema.js';
import type { Unseen } from './variables.js';

// A typed node tells the compiler about itself in properties that do not exist at run time. Whatever takes a node
// asks for them as optional, so an untyped node fits everywhere, and a typed one can be widened to it.
//
// A compile error ends with the two types that differ, so some of these types are phrases, as in:
// Type '"a field of Starship"' is not assignable to type '"a field of Character"'.

export type Tagged<Tag> = { readonly [Symbol.toStringTag]: Tag };

type FieldOf<Names> = `a field of ${Names & string}`;

type FragmentOn<Names> = `a fragment on ${Names & string}`;

/**
 * Where a selection can stand. `Owner` holds the types that it takes fields from, and `Condition` those that it has
 * fragments on. All the fields of a type share one of these, so the compiler checks it once.
 */
export type Scope<S, Owner, Condition> = {
  readonly owner: Owner;
  readonly condition: Condition;
  // `any` fits everywhere, but a phrase made from it would fit nowhere.
  readonly field: unknown extends Owner ? never : FieldOf<Owner>;
  readonly fragment: unknown extends Condition ? never : FragmentOn<Condition>;
  readonly root: {
    [Kind in OperationKind]: [Owner, Condition] extends [
      Owners<S, RootName<S, Kind>>,
      Overlapping<S, RootName<S, Kind>>,
    ]
      ? true
      : `not a root field of a ${Kind}`;
  };
};

/** A typed selection. Each trait is a property of its own, which the compiler works out only when it is read. */
type Typed = { readonly '~scope': unknown; readonly '~entries': unknown; readonly '~uses': unknown };

/** One object, as an intersection would take three comparisons for each selection. */
type Fitting<Tag, Within> = { readonly [Symbol.toStringTag]: Tag; readonly '~scope'?: Within };

type SelectionTag = 'DslField' | 'DslFragment' | 'DslFragmentSpread' | 'DslInlineFragment';

/**
 * Fields by alias. No such object has the two optional members, which only serve the error for something else. Without
 * the tag, the compiler would explain why a misplaced field is not this object: "Index signature is missing".
 */
type Aliases<Within> = {
  readonly [alias: string]: Fitting<'DslField', Within>;
  readonly [Symbol.toStringTag]?: 'a field, a fragment or fields by alias';
  readonly [Symbol.iterator]?: 'one selection: spread an array, as in select(...fields)';
};

type Inside<S, Name> = {
  readonly field: FieldOf<Owners<S, Name>>;
  readonly fragment: FragmentOn<Overlapping<S, Name>>;
};

type SelectionIn<S, Name> = Fitting<SelectionTag, Inside<S, Name>> | Aliases<Inside<S, Name>>;

/** Nothing has this type. It is a kind of selection, so that a scalar's field can still be widened to `DslField`. */
type NoSelection = {
  readonly [Symbol.toStringTag]: 'DslField';
  readonly 'a scalar or an enum takes no selection': never;
};

type AtRoot<Kind extends OperationKind> = { readonly root: Record<Kind, true> };

/** Anything that `select` takes: a field, a fragment, a spread, or fields by alias. */
export type DslSelection = Tagged<SelectionTag> | { readonly [alias: string]: Tagged<'DslField'> };

/** What can be selected on a type. */
export type SelectionOn<S, Name> = IsComposite<S, Name> extends true ? SelectionIn<S, Name> : NoSelection;

/** What can be selected at the root of an operation. */
export type RootSelection<Kind extends OperationKind> = Fitting<SelectionTag, AtRoot<Kind>> | Aliases<AtRoot<Kind>>;

/** A directive that is valid at a location. */
export type DirectiveAt<At extends DirectiveLocation> = Tagged<'DslDirective'> & {
  readonly '~directive'?: { readonly on: Record<At, true> };
};

type NodeScope<Node, Key extends string> = Node extends { readonly '~scope': Record<Key, infer Names> } ? Names : never;

/** One part of the scopes of some selections, looking into objects of aliases. */
export type ScopeOf<Selection, Key extends string> =
  Selection extends Tagged<string> ? NodeScope<Selection, Key> : NodeScope<Selection[keyof Selection], Key>;

/** Reads a trait by indexing, which is cheaper than `infer`. The first test is for a node of type `any`. */
type Trait<Node, Key extends keyof Typed, Otherwise> = unknown extends Node
  ? Otherwise
  : Node extends Typed
    ? Node[Key]
    : Otherwise;

type SelectionUses<Selection> = unknown extends Selection
  ? Unseen
  : Selection extends Typed
    ? Selection['~uses']
    : Selection extends Tagged<string>
      ? Unseen
      : Trait<Selection[keyof Selection], '~uses', Unseen>;

export type UsesOf<Selections extends readonly unknown[]> = SelectionUses<Selections[number]>;

type SelectionEntries<Selection> = unknown extends Selection
  ? Untyped
  : Selection extends Typed
    ? Selection['~entries']
    : Selection extends Tagged<string>
      ? Untyped
      : {
          [Alias in keyof Selection]-?: Rekey<Trait<Selection[Alias], '~entries', Untyped>, Alias>;
        }[keyof Selection];

type Uncertain<Selection> = Restrict<SelectionEntries<Selection>, string, true>;

type ArgumentEntries<Selection> = true extends IsUnion<Selection> ? Uncertain<Selection> : SelectionEntries<Selection>;

/** The entries of some selections. Those from an array, or from one side of a condition, may not be there. */
export type EntriesOf<Selections extends readonly unknown[]> = number extends Selections['length']
  ? {
      [Index in keyof Selections]: Index extends `${number}`
        ? ArgumentEntries<Selections[Index]>
        : Uncertain<Selections[Index]>;
    }[number]
  : // With no array spread among the arguments, their positions need no test.
    { [Index in keyof Selections]: ArgumentEntries<Selections[Index]> }[number];

export type DirectiveUses<Directive> = Directive extends { readonly '~directive': { readonly uses: infer Uses } }
  ? Uses
  : Unseen;

/** `true` if one of the directives can keep fields out of a result. */
export type Hides<Directive> = Directive extends { readonly '~directive': { readonly name: infer Name } }
  ? Name extends 'skip' | 'include' | 'defer'
    ? true
    : never
  : true;
