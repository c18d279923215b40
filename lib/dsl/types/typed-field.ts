import type { InputFields } from './input.js';
import type { DslNode } from './nodes.js';
import type { Keyed } from './result.js';
import type { Get, IsComposite, Named, Whole } from './schema.js';
import type { DirectiveAt, DirectiveUses, EntriesOf, Hides, Scope, SelectionOn, UsesOf } from './traits.js';
import type { Exact, Unseen, UsesIn } from './variables.js';

/**
 * A field's type reference. Written with `Get`, it would make the compiler compare two fields by their type arguments
 * alone, and not by their members.
 */
type RefOf<Definition> = Definition extends { type: infer Ref } ? Ref : never;

type ArgsOf<Definition> = Definition extends { args: infer Refs } ? Refs : object;

/** `ArgUses` is `undefined` until a first call, which must give the required arguments. */
type Remaining<Definition, ArgUses> = undefined extends ArgUses ? ArgsOf<Definition> : Partial<ArgsOf<Definition>>;

/** `object extends Refs` would not do, as the `constructor` of every object does not fit an argument of that name. */
type AllOptional<Refs> = Partial<Refs> extends Refs ? true : false;

/** Arguments can be left out of a call if none is required. */
type Call<S, Refs, Args> =
  AllOptional<Refs> extends true ? [args?: Exact<S, Refs, Args>] : [args: Exact<S, Refs, Args>];

/**
 * If a chain lacks required arguments, another statement sets them, perhaps to variables that the compiler cannot see.
 */
type ArgumentUses<Refs, Uses> = undefined extends Uses ? (AllOptional<Refs> extends true ? never : Unseen) : Uses;

/** If a chain lacks a selection that its field needs, another statement adds one, which may use variables too. */
type ChildUses<S, Ref, Children> =
  Whole<Children> extends never ? (IsComposite<S, Named<Ref>> extends true ? Unseen : never) : never;

/** A `DslField` of a typed schema. The type parameters record the calls so far, and may change between releases. */
export interface TypedField<
  S,
  Owner,
  Definition,
  Key,
  ArgUses = undefined,
  Children = never,
  Uses = never,
  Optional = never,
> {
  // The members of `DslNode` are repeated, as the compiler would build a base type anew for each field.
  readonly [Symbol.toStringTag]: 'DslField';
  /** The node as GraphQL text, finished or not. */
  toString(): string;
  readonly '~scope': Scope<S, Owner, never>;
  readonly '~entries': Keyed<S, Key, RefOf<Definition>, Children, string, true extends Optional ? true : false>;
  readonly '~uses': Uses | ArgumentUses<ArgsOf<Definition>, ArgUses> | ChildUses<S, RefOf<Definition>, Children>;
  <const Args extends InputFields<S, Remaining<Definition, ArgUses>, 'argument'> = never>(
    ...args: Call<S, Remaining<Definition, ArgUses>, Args>
  ): TypedField<
    S,
    Owner,
    Definition,
    Key,
    Exclude<ArgUses, undefined> | UsesIn<S, ArgsOf<Definition>, Args>,
    Children,
    Uses,
    Optional
  >;
  /** Adds arguments. One that is `undefined` is left out, and none can be set twice. */
  args<const Args extends InputFields<S, Remaining<Definition, ArgUses>, 'argument'> = never>(
    ...args: Call<S, Remaining<Definition, ArgUses>, Args>
  ): TypedField<
    S,
    Owner,
    Definition,
    Key,
    Exclude<ArgUses, undefined> | UsesIn<S, ArgsOf<Definition>, Args>,
    Children,
    Uses,
    Optional
  >;
  /** Sets the key that the field has in the result. */
  alias<Alias extends string>(alias: Alias): TypedField<S, Owner, Definition, Alias, ArgUses, Children, Uses, Optional>;
  /** Adds to the selection set. */
  select<Selections extends readonly SelectionOn<S, Named<RefOf<Definition>>>[]>(
    ...selections: Selections
  ): TypedField<
    S,
    Owner,
    Definition,
    Key,
    ArgUses,
    Children | EntriesOf<Selections>,
    Uses | UsesOf<Selections>,
    Optional
  >;
  /** Adds directives. */
  directives<Directives extends readonly DirectiveAt<'FIELD'>[]>(
    ...directives: Directives
  ): TypedField<
    S,
    Owner,
    Definition,
    Key,
    ArgUses,
    Children,
    Uses | DirectiveUses<Directives[number]>,
    Optional | Hides<Directives[number]>
  >;
  /** A copy that changes independently. Named fragments and variables stay shared. */
  clone(): this;
}

/** A `DslDirective` of a typed schema. The type parameters record the calls so far. */
export interface TypedDirective<S, Name, Definition, ArgUses = undefined> extends DslNode<'DslDirective'> {
  readonly '~directive': {
    readonly name: Name;
    readonly on: Record<Get<Definition, 'on'> & string, true>;
    readonly uses: ArgumentUses<ArgsOf<Definition>, ArgUses>;
  };
  <const Args extends InputFields<S, ArgsOf<Definition>, 'argument'> = never>(
    ...args: Call<S, ArgsOf<Definition>, Args>
  ): TypedDirective<S, Name, Definition, UsesIn<S, ArgsOf<Definition>, Args>>;
  /** Sets the arguments, once. One that is `undefined` is left out. */
  args<const Args extends InputFields<S, ArgsOf<Definition>, 'argument'> = never>(
    ...args: Call<S, ArgsOf<Definition>, Args>
  ): TypedDirective<S, Name, Definition, UsesIn<S, ArgsOf<Definition>, Args>>;
  /** A copy that changes independently. */
  clone(): this;
}

/** A `DslVariable` whose name the compiler knows. */
export interface TypedVariable<Name, Default = undefined> extends DslNode<'DslVariable'> {
  readonly '~variable': { readonly name: Name; readonly default: Default };
  /** Sets the default. `null` is a default; `undefined` is none. */
  default<const Value>(value: Value): TypedVariable<Name, NoInfer<Value>>;
  /** Adds directives to the variable's definition. */
  directives(...directives: readonly DirectiveAt<'VARIABLE_DEFINITION'>[]): this;
  /** A variable of the same name that changes independently. */
  clone(): this;
}
