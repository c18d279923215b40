// The table that `rxgql dsl` writes into a module, as JSON. Users keep these modules, so this is a stored format:
// a change that an earlier release would misread needs a new number, and every later release must still read this one.
//
// `ds.Type.field` names its own type, so the table needs no list of types and fields, which would be most of its size.
// Any name is taken for a type or for a field without arguments, and the compiler catches a wrong one.
import { isProbe } from '../nodes/members.js';
import type { DirectiveLocation } from '../schema-view.js';

export const TABLE_FORMAT = 1;

/** Ends a non-null type reference whose argument or input field has a default, and so is not required. */
export const HAS_DEFAULT = '=';

/** Arguments or input fields, as `name: type reference`, in the schema's order. */
export type TableInputs = Record<string, string>;

export interface TableDirective {
  readonly on: readonly DirectiveLocation[];
  readonly args: TableInputs;
  readonly repeatable?: true;
}

/** An input type is listed only if an argument can reach it. One that is not listed is a scalar. */
export interface Table {
  /** By type, the fields that have arguments. Types and fields with reserved names are listed in any case. */
  readonly types: Record<string, Record<string, TableInputs>>;
  readonly inputs: Record<string, TableInputs>;
  /** The names of the inputs that are `@oneOf`. */
  readonly oneOf: readonly string[];
  readonly enums: Record<string, readonly string[]>;
  readonly directives: Record<string, TableDirective>;
}

/** JavaScript or a library may read such a name from any object, so it is a field only if the table lists it. */
export const isReservedFieldName = (name: string): boolean => isProbe(name) || name in Object.prototype;

/** The same for a type. `ds` is a function, so it has more properties of its own. */
export const isReservedTypeName = (name: string): boolean => isProbe(name) || name in Function.prototype;
