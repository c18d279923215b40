import type { InputFields, InputValue } from './input.js';
import type { Flat, Get, Named } from './schema.js';

/** One place where a variable is used. A node carries a union of these. */
type Use<S, Name, Ref, Defaulted> = { schema: S; name: Name; ref: Ref; defaulted: Defaulted };

/** Stands among the uses for variables that the compiler cannot see. */
export type Unseen = 'unseen';

/** Stands among the findings for a key that the schema does not have. */
type Stray = 'stray';

/** A part of the arguments that has yet to be searched. */
type Pending<Ref, Value> = { ref: Ref; value: Value };

type AnyPending = Pending<unknown, unknown>;

/** The references of an input type's fields. A variable in a `@oneOf` field cannot be null. */
type RefsOf<S, Ref> =
  Get<Get<S, 'inputs'>, Named<Ref>> extends infer Definition
    ? Definition extends { oneOf: true; fields: infer Refs }
      ? { [Key in keyof Refs]: `${Refs[Key] & string}!` }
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
        ? Pending<Refs[Key] & string, Value[Key]>
        : Value[Key] extends InputValue<S, Refs[Key] & string, 'value'> | undefined
          ? never
          : Pending<Refs[Key] & string, Value[Key]>
      : Pending<Refs[Key] & string, Value[Key]>
  : Stray;

/** Recursion is left to `Findings`: here, it would make comparing two fields' types take exponential time. */
type Search<S, Ref, Value> = Value extends { readonly [Symbol.toStringTag]: 'DslVariable' }
  ? UseOf<S, Ref, Value>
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

type UseOf<S, Ref, Variable> = Variable extends {
  readonly '~variable': { readonly name: infer Name; readonly default: infer Default };
}
  ? string extends Name
    ? Unseen
    : Use<S, Name, Ref, undefined extends Default ? false : true>
  : Unseen;

type Step<S, Item> = Item extends AnyPending ? Search<S, Item['ref'], Item['value']> : Item;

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

type AnyUse = Use<unknown, string, unknown, boolean>;

type RequiredNames<Uses extends AnyUse> = Exclude<
  Extract<Uses, { ref: `${string}!` }>['name'],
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
} & { [Each in Uses as Exclude<Each['name'], Needed>]?: Strictest<Each> | undefined };

/** The variables of an operation. */
export type Variables<Uses> = [Uses] extends [never]
  ? Record<string, never>
  : [Uses] extends [Unseen]
    ? Record<string, unknown>
    : Flat<Declared<Extract<Uses, AnyUse>> & (Unseen extends Uses ? Record<string, unknown> : unknown)>;
