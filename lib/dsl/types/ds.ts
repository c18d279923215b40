import type { TypedInlineFragment } from './fragments.js';
import type { DslDirective, DslField, DslInlineFragment, DslType, TypeTraits } from './nodes.js';
import type { Typename } from './result.js';
import type { FieldsOf, Get, RootName } from './schema.js';
import type { TypedDirective, TypedField } from './typed-field.js';

/** The entry to a schema: its types are properties, and calling it gives what belongs to no type. */
export interface DslSchema {
  /** A meta-field. */
  (shortcut: '__typename' | '__schema' | '__type'): DslField;
  /** An inline fragment. */
  (shortcut: '...'): DslInlineFragment;
  /** A directive. */
  (shortcut: `@${string}`): DslDirective;
  readonly [type: string]: DslType;
  // A schema's types come before the properties that every function has.
  readonly name: DslType;
  readonly length: DslType;
}

type MetaFields<S> = {
  __typename: TypedField<S, never, { type: Typename }, '__typename'>;
  __schema: TypedField<S, RootName<S, 'query'>, { type: '__Schema!' }, '__schema'>;
  __type: TypedField<S, RootName<S, 'query'>, { type: '__Type'; args: { name: 'String!' } }, '__type'>;
};

type Shortcuts<S, Directives = Get<S, 'directives'>> = MetaFields<S> & { '...': TypedInlineFragment<S> } & {
  [Name in keyof Directives as `@${Name & string}`]: TypedDirective<S, Name, Directives[Name]>;
};

type Fields<S, Name, Definitions> = {
  readonly [Key in keyof Definitions]: TypedField<S, Name, Definitions[Key], Key>;
};

/** A `DslType` of a typed schema. */
export type TypedType<S, Name> = Fields<S, Name, FieldsOf<S, Name>> &
  TypeTraits<S, Name> &
  Readonly<Pick<MetaFields<S>, Name extends RootName<S, 'query'> ? keyof MetaFields<S> : '__typename'>>;

type Types<S, Definitions> = { readonly [Name in keyof Definitions]: TypedType<S, Name> };

/**
 * `Result`, once `Inferred` is known. As a return type, it stops the compiler from comparing a call's result with its
 * context for hints about `Inferred`, which is slow and finds none.
 */
type Late<Inferred, Result> = [Inferred, Result] extends [unknown, infer Same] ? Same : never;

type Call<Nodes, Names = keyof Nodes> = <Shortcut extends Names>(
  shortcut: Shortcut,
) => Late<Shortcut, Get<Nodes, Shortcut>>;

/** A `DslSchema` that knows the types that `rxgql dsl` or `rxgql types` wrote. */
export type TypedSchema<S> = Types<S, Get<S, 'types'>> & Call<Shortcuts<S>>;
