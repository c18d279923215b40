import type { Location } from '../schema-directives.js';
import type { IsUnion, Rekey, Restrict, Untyped } from './result.js';
import type { Get, IsComposite, OperationKind, Overlapping, Owners, RootName } from './schema.js';
import type { Unseen } from './variables.js';

// A typed node tells the compiler about itself in a property that does not exist at run time. Whatever takes a node
// asks for that property as optional, so an untyped node fits everywhere, and a typed one can be widened to it.

export type Tagged<Tag> = { readonly [Symbol.toStringTag]: Tag };

/** `Owner` holds the types that the selection takes fields from, and `Condition` those that it has fragments on. */
export type SelectionTraits<S, Owner, Condition, Entries, Uses> = {
  readonly owner: Owner;
  readonly condition: Condition;
  readonly entries: Entries;
  readonly uses: Uses;
  readonly root: {
    [Kind in OperationKind]: [Owner, Condition] extends [
      Owners<S, RootName<S, Kind>>,
      Overlapping<S, RootName<S, Kind>>,
    ]
      ? true
      : false;
  };
};

type Fitting<Tag, Traits> = Tagged<Tag> & { readonly '~selection'?: Traits };

type SelectionTag = 'DslField' | 'DslFragment' | 'DslFragmentSpread' | 'DslInlineFragment';

type SelectionWith<Traits> = Fitting<SelectionTag, Traits> | { readonly [alias: string]: Fitting<'DslField', Traits> };

/** Anything that `select` takes: a field, a fragment, a spread, or fields by alias. */
export type DslSelection = Tagged<SelectionTag> | { readonly [alias: string]: Tagged<'DslField'> };

/** What can be selected on a type. */
export type SelectionOn<S, Name> =
  IsComposite<S, Name> extends true
    ? SelectionWith<{ readonly owner: Owners<S, Name>; readonly condition: Overlapping<S, Name> }>
    : never;

/** What can be selected at the root of an operation. */
export type RootSelection<Kind extends OperationKind> = SelectionWith<{ readonly root: Record<Kind, true> }>;

/** A directive that is valid at a location. */
export type DirectiveAt<At extends Location> = Tagged<'DslDirective'> & {
  readonly '~directive'?: { readonly on: Record<At, true> };
};

type NodeTrait<Node, Key, Otherwise> = Node extends { readonly '~selection': infer Traits }
  ? Get<Traits, Key>
  : Otherwise;

/** One trait of some selections, looking into objects of aliases. */
export type Trait<Selection, Key, Otherwise = never> =
  Selection extends Tagged<string>
    ? NodeTrait<Selection, Key, Otherwise>
    : NodeTrait<Selection[keyof Selection], Key, Otherwise>;

export type UsesOf<Selections extends readonly unknown[]> = Trait<Selections[number], 'uses', Unseen>;

type SelectionEntries<Selection> =
  Selection extends Tagged<string>
    ? NodeTrait<Selection, 'entries', Untyped>
    : {
        [Alias in keyof Selection]-?: Rekey<NodeTrait<Selection[Alias], 'entries', Untyped>, Alias>;
      }[keyof Selection];

/** The entries of some selections. Those from an array, or from one side of a condition, may not be there. */
export type EntriesOf<Selections extends readonly unknown[]> = {
  [Index in keyof Selections]: [Index, IsUnion<Selections[Index]>] extends [`${number}`, false]
    ? SelectionEntries<Selections[Index]>
    : Restrict<SelectionEntries<Selections[Index]>, string, true>;
}[number];

export type DirectiveUses<Directive> = Directive extends { readonly '~directive': { readonly uses: infer Uses } }
  ? Uses
  : Unseen;

/** `true` if one of the directives can keep fields out of a result. */
export type Hides<Directive> = Directive extends { readonly '~directive': { readonly name: infer Name } }
  ? Name extends 'skip' | 'include' | 'defer'
    ? true
    : never
  : true;
