import type { OperationTypeNode } from 'graphql';

export type OperationKind = `${OperationTypeNode}`;

/**
 * The shape of the type that `rxgql dsl` and `rxgql types` write. A type reference is its GraphQL text, such as
 * `'[Episode!]'`, and an argument or input field that may be left out is an optional property.
 *
 * The sections are only `object` here: checking them would make the compiler read the whole of a large schema.
 */
export interface SchemaTypes {
  readonly format: 1;
  /** The name of each root type, or `never`. */
  readonly roots: Readonly<Record<OperationKind, string>>;
  /** `Name: TypeScriptType` */
  readonly scalars: object;
  /** `Name: 'A' | 'B'` */
  readonly enums: object;
  /** `Name: { oneOf?: true; fields: { name: Reference } }` */
  readonly inputs: object;
  /** `Name: { possible: ObjectTypes; within: InterfacesAndUnions; fields: { name: { type: Reference; args? } } }` */
  readonly types: object;
  /** `name: { on: Locations; args: { name: Reference } }` */
  readonly directives: object;
}

/** A bare `keyof` would list a schema's thousands of types on each use, but a conditional type is remembered. */
type Keys<T> = T extends unknown ? keyof T : never;

/**
 * `T[Key]`, or `never` where there is no such key. `Key` is tested first. Otherwise the compiler would name an enum's
 * union after one of the aliases here, which users' declarations cannot refer to.
 */
export type Get<T, Key> = Key extends unknown
  ? T extends unknown
    ? Key extends Keys<T>
      ? T[Key]
      : never
    : never
  : never;

/**
 * Stops a conditional type from distributing over a union. `[T]` would too, but is slower, as the compiler builds a
 * tuple's array methods. Unlike `[T]`, it drops `undefined`.
 */
export type Whole<T> = T & {};

/** Shows an intersection as one object. */
export type Flat<T> = { [Key in keyof T]: T[Key] } & {};

/** The name inside a type reference. */
export type Named<Ref> = Ref extends `${infer Inner}!` | `[${infer Inner}]` ? Named<Inner> : Ref;

/** The TypeScript type of a scalar or an enum. */
export type Leaf<S, Name> = Get<Get<S, 'scalars'> | Get<S, 'enums'>, Name>;

export type IsComposite<S, Name> = Get<Get<S, 'types'>, Name> extends never ? false : true;

export type FieldsOf<S, Name> = Get<Get<Get<S, 'types'>, Name>, 'fields'>;

/** The object types that a value of a type can have. */
export type Possible<S, Name> = Get<Get<Get<S, 'types'>, Name>, 'possible'>;

/** The types whose fields can be selected on a type: itself, and those that it is within. */
export type Owners<S, Name> = Name | Get<Get<Get<S, 'types'>, Name>, 'within'>;

/** The types on which a fragment can apply inside a type. */
export type Overlapping<S, Name> = Name | Owners<S, Possible<S, Name>>;

export type RootName<S, Kind> = Get<Get<S, 'roots'>, Kind>;
