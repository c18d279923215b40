import type { Flat, Get, Leaf } from './schema.js';

/** Whether a value is sent as a variable, or written into the document, where it can hold variables. */
type Mode = 'value' | 'argument';

/** A variable whose default, if the compiler knows one, suits the place where it is used. */
type VariableFor<S, Ref> = {
  readonly [Symbol.toStringTag]: 'DslVariable';
  readonly '~variable'?: { readonly default: InputValue<S, Ref, 'value'> | undefined };
};

/** The names of the members that every object inherits, such as `constructor` and `toString`. */
export type InheritedName = keyof typeof Object.prototype;

/**
 * What the compiler finds under a key that an object leaves out. For `constructor` and the like, that is the inherited
 * member, so an optional property with such a name must accept it, or it could never be left out.
 */
export type Inherited<Key> = Key extends InheritedName ? (typeof Object.prototype)[Key] : never;

/** What a place of type `Ref` takes. */
export type InputValue<S, Ref, M extends Mode> =
  | (Ref extends `${infer Inner}!` ? Present<S, Inner, M> : Present<S, Ref, M> | null)
  | (M extends 'argument' ? VariableFor<S, Ref> : never);

type Present<S, Ref, M extends Mode> = Ref extends `[${infer Item}]`
  ? readonly InputValue<S, Item, M>[] | (M extends 'argument' ? Present<S, Nullable<Item>, M> : never)
  : InputObject<S, Get<Get<S, 'inputs'>, Ref>, M | 'value'> | Leaf<S, Ref> | (Ref extends 'ID' ? number : never);

/**
 * As an argument, an input object also accepts its `'value'` form, though that allows no further values. The compiler
 * then matches an `InputOf` by identity. Comparing the two forms of a recursive filter would exceed its depth limit.
 */
type InputObject<S, Definition, M extends Mode> = M extends unknown
  ? Definition extends { oneOf: true; fields: infer Refs }
    ? { [Key in keyof Refs]-?: OneOf<S, Refs, Key, M> }[keyof Refs]
    : InputFields<S, Get<Definition, 'fields'>, M>
  : never;

type OneOf<S, Refs, Key extends keyof Refs, M extends Mode> = Flat<
  { readonly [Chosen in Key]-?: InputValue<S, `${Refs[Key] & string}!`, M> } & {
    readonly [Other in Exclude<keyof Refs, Key>]?: Inherited<Other> | undefined;
  }
>;

type Nullable<Ref> = Ref extends `${infer Inner}!` ? Inner : Ref;

/** An optional key's `Ref` includes `undefined`. This takes no key, so it is worked out once for each reference. */
type InputMember<S, Ref, M extends Mode> = Ref extends string ? InputValue<S, Ref, M> : undefined;

/** The arguments of a field or a directive, or the fields of an input object. */
export type InputFields<S, Refs, M extends Mode> = {
  readonly [Key in keyof Refs]: Key extends InheritedName
    ? InputMember<S, Refs[Key], M> | (undefined extends Refs[Key] ? Inherited<Key> : never)
    : InputMember<S, Refs[Key], M>;
};

/**
 * The TypeScript type of an input object, an enum or a scalar of a schema.
 *
 * @example
 * const review: InputOf<StarWars, 'ReviewInput'> = { stars: 5 };
 */
export type InputOf<S, Name extends keyof Get<S, 'inputs'> | keyof Get<S, 'enums'> | keyof Get<S, 'scalars'>> = Present<
  S,
  Name,
  'value'
>;
