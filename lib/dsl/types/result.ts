import type { Flat, IsComposite, Leaf, Named, Possible, Whole } from './schema.js';

/**
 * One selected field. A selection set is a union of these, with its fragments flattened: `On` holds the object types
 * for which the field is selected, and `Optional` says whether a directive can leave it out.
 */
type Entry<S, Key, Ref, Children, On, Optional> = {
  schema: S;
  key: Key;
  ref: Ref;
  children: Children;
  on: On;
  optional: Optional;
  /** Selected on every type, and never left out. */
  plain: string extends On ? (Optional extends false ? true : false) : false;
};

/** Stands among the entries for fields that the compiler cannot see. */
export type Untyped = 'untyped';

/** Stands in for the type reference of `__typename`. */
export type Typename = '__typename';

type AnyEntry = Entry<unknown, string, unknown, unknown, unknown, boolean>;

interface PlainEntry extends AnyEntry {
  plain: true;
}

/** Limits entries to some object types, and makes them optional if `Optional` is true. */
export type Restrict<Entries, On, Optional> = Entries extends AnyEntry
  ? Entry<
      Entries['schema'],
      Entries['key'],
      Entries['ref'],
      Entries['children'],
      Entries['on'] & On,
      true extends Optional ? true : Entries['optional']
    >
  : Entries;

/** An entry whose key the compiler may know only as `string`, or as one of several. */
export type Keyed<S, Key, Ref, Children, On, Optional> = string extends Key
  ? Untyped
  : Entry<S, Key, Ref, Children, On, true extends IsUnion<Key> ? true : Optional>;

export type Rekey<Field, Key> = Field extends AnyEntry
  ? Keyed<Field['schema'], Key, Field['ref'], Field['children'], Field['on'], Field['optional']>
  : Field;

export type IsUnion<T, All = T> = T extends unknown ? (Whole<All> extends T ? false : true) : never;

type Wrap<Ref, Value> = Ref extends `${infer Inner}!` ? WrapList<Inner, Value> : WrapList<Ref, Value> | null;

type WrapList<Ref, Value> = Ref extends `[${infer Item}]` ? Wrap<Item, Value>[] : Value;

/** When a field is selected more than once, what an optional selection adds to it is optional. */
type Merged<Same extends AnyEntry, All = Same> = Same extends { optional: true }
  ? Whole<All> extends Same
    ? Same['children']
    : Restrict<Same['children'], string, true>
  : Same['children'];

/** The value of the entries that share a key. At the root, `Names` is `never`. */
type Value<Same extends AnyEntry, Names> = Same['ref'] extends Typename
  ? [Names] extends [never]
    ? string
    : Names
  : Same['children'] extends never
    ? Childless<Same['schema'], Same['ref']>
    : Wrap<Same['ref'], Content<Same['schema'], Named<Same['ref']>, Merged<Same>>>;

/** Most fields are leaves. As a conditional type, this is worked out once for all those of one type. */
type Childless<S, Ref> = S extends unknown ? Wrap<Ref, Content<S, Named<Ref>, never>> : never;

type Content<S, Name, Entries> = IsComposite<S, Name> extends true ? Data<Entries, Possible<S, Name>> : Leaf<S, Name>;

type Shape<Entries extends AnyEntry, Names, Rest, Sure = Extract<Entries, { optional: false }>['key']> = Flat<
  { [Same in Entries as Extract<Same['key'], Sure>]: Value<Same, Names> } & {
    [Same in Entries as Exclude<Same['key'], Sure>]?: Value<Same, Names>;
  } & Rest
>;

/** The usual selection set has no type condition and nothing optional, so its entries need no sorting. */
type PlainShape<Entries extends AnyEntry, Names> = { [Same in Entries as Same['key']]: Value<Same, Names> } & {};

type Applying<Entries, Names> = Entries extends AnyEntry
  ? Whole<Names> extends Entries['on']
    ? Entries
    : never
  : never;

/** The object that some object types share. */
type Branch<Entries, Names> = Shape<
  Applying<Entries, Names>,
  Names,
  Untyped extends Entries ? Record<string, unknown> : unknown
>;

/** The object types that some fragment sets apart from the others. */
type Singled<Entries, Names> = Entries extends AnyEntry
  ? Whole<Names> extends Entries['on']
    ? never
    : Extract<Entries['on'], Names>
  : never;

type Branches<Entries, Names, Apart> =
  | (Apart extends unknown ? Branch<Entries, Apart> : never)
  | ([Names] extends [Apart] ? never : Branch<Entries, Exclude<Names, Apart>>);

/** The data that a selection set gives on the object types `Names`, or on a root type if that is `never`. */
export type Data<Entries, Names = never> =
  Whole<Entries> extends Untyped
    ? Record<string, unknown>
    : Whole<Entries> extends PlainEntry
      ? PlainShape<Whole<Entries>, Names>
      : Singled<Entries, Names> extends never
        ? Branch<Entries, Names>
        : Branches<Entries, Names, Singled<Entries, Names>>;
