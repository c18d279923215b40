import type { Inherited, InputFields, InputValue } from './input.js';
import type { Flat, Get, Named } from './schema.js';

/**
 * One place where a variable is used. A node carries a union of these. `Defaulted` says whether the variable has a
 * default, and `Optional` whether the place is an argument or an input field that may be left out.
 */
type Use<S, Name, Ref, Defaulted, Optional> = {
  schema: S;
  name: Name;
  ref: Ref;
  defaulted: Defaulted;
  optional: Optional;
};

/** Stands among the uses for variables that the compiler cannot see. */
export type Unseen = 'unseen';

/** Stands among the findings for a key that the schema does not have. */
type Stray = 'stray';

/** A part of the arguments that has yet to be searched. */
type Pending<Ref, Value, Optional = false> = { ref: Ref; value: Value; optional: Optional };

/** The reference of an argument or input field that may be left out includes `undefined`. */
type PendingMember<Ref, Value> = Pending<Ref & string, Value, undefined extends Ref ? true : false>;

type AnyPending = Pending<unknown, unknown, unknown>;

/** The references of an input type's fields. A variable in a `@oneOf` field cannot be null. */
type RefsOf<S, Ref> =
  Get<Get<S, 'inputs'>, Named<Ref>> extends infer Definition
    ? Definition extends { oneOf: true; fields: infer Refs }
      ? { [Key in keyof Refs]-?: `${Refs[Key] & string}!` }
      : Get<Definition, 'fields'>
    : never;

/** Distributing over the keys is cheaper than a mapped type. */
type Members<S, Refs, Value> = Value extends unknown ? Member<S, Refs, Value, keyof Value> : never;

/**
 * An optional key means that the value has a declared type, which may be recursive and costly to search.
 * Such a value is searched only if it does not fit the type without variables.
 */
type Member<S, Refs, Value, Key extends keyof Value> = Key extends keyof Refs
  ? Value[Key] extends string | number | boolean | null | undefined
    ? never
    : // Most values cannot be `undefined`, which is quicker to see than that their key is required.
      undefined extends Value[Key]
      ? Value extends Record<Key, unknown>
        ? PendingMember<Refs[Key], Value[Key]>
        : Value[Key] extends InputValue<S, Refs[Key] & string, 'value'> | Inherited<Key> | undefined
          ? never
          : PendingMember<Refs[Key], Exclude<Value[Key], Inherited<Key>>>
      : PendingMember<Refs[Key], Value[Key]>
  : Stray;

/** Recursion is left to `Findings`: here, it would make comparing two fields' types take exponential time. */
type Search<S, Ref, Value, Optional> = Value extends { readonly [Symbol.toStringTag]: 'DslVariable' }
  ? UseOf<S, Ref, Value, Optional>
  : Value extends readonly unknown[]
    ? ItemOf<Ref> extends never
      ? never
      : Pending<ItemOf<Ref>, Value[number]>
    : Value extends object
      ? RefsOf<S, Ref> extends never
        ? never
        : Members<S, RefsOf<S, Ref>, Value>
      : never;

type ItemOf<Ref> = Ref extends `[${infer Item}]${'' | '!'}` ? Item : never;

type UseOf<S, Ref, Variable, Optional> = Variable extends {
  readonly '~variable': { readonly name: infer Name; readonly default: infer Default };
}
  ? string extends Name
    ? Unseen
    : Use<S, Name, Ref, undefined extends Default ? false : true, Optional>
  : Unseen;

type Step<S, Item> = Item extends AnyPending ? Search<S, Item['ref'], Item['value'], Item['optional']> : Item;

/** Searches a level at a time, as tail calls do not count towards the compiler's depth limit. */
type Findings<S, Items, Levels extends unknown[] = []> = [Items] extends [string | { name: unknown }]
  ? Items
  : Levels['length'] extends 100
    ? Exclude<Items, AnyPending> | Unseen
    : Findings<S, Step<S, Items>, [...Levels, 0]>;

/** The variables in some arguments. */
export type UsesIn<S, Refs, Args> = Exclude<Findings<S, Members<S, Refs, Args>>, Stray>;

/**
 * The compiler allows extra keys in an inferred type. If there is one, this gives the declared type, which does not.
 */
export type Exact<S, Refs, Args> =
  Stray extends Findings<S, Members<S, Refs, Args>>
    ? [keyof Refs] extends [never]
      ? Record<string, 'no value: this takes no arguments'>
      : NoInfer<InputFields<S, Refs, 'argument'>>
    : Args;

type AnyUse = Use<unknown, string, unknown, boolean, boolean>;

type RequiredNames<Uses extends AnyUse> = Exclude<
  Extract<Uses, { ref: `${string}!`; optional: false }>['name'],
  Extract<Uses, { defaulted: true }>['name']
>;

/** A value that suits every one of a variable's uses. */
type Strictest<Uses extends AnyUse> = (
  Uses extends unknown ? (value: InputValue<Uses['schema'], Uses['ref'], 'value'>) => void : never
) extends (value: infer Value) => void
  ? Value
  : never;

type Declared<Uses extends AnyUse, Needed = RequiredNames<Uses>> = {
  [Each in Uses as Extract<Each['name'], Needed>]: Strictest<Each>;
} & { [Each in Uses as Exclude<Each['name'], Needed>]?: Strictest<Each> | Inherited<Each['name']> | undefined };

/** The variables of an operation. */
export type Variables<Uses> = [Uses] extends [never]
  ? Record<string, never>
  : [Uses] extends [Unseen]
    ? Record<string, unknown>
    : Flat<Declared<Extract<Uses, AnyUse>> & (Unseen extends Uses ? Record<string, unknown> : unknown)>;
