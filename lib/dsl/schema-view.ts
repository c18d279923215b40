// What the builder reads of a schema. `views/` makes a view from a `GraphQLSchema`, or from the table that `rxgql dsl`
// writes. A view names types by text, so that the builder needs nothing of graphql-js at run time.
import type { DocumentNode } from 'graphql';
import type { OperationKind } from './types/schema.js';

/** A place in a document where a directive can stand. */
export type DirectiveLocation =
  | 'QUERY'
  | 'MUTATION'
  | 'SUBSCRIPTION'
  | 'FIELD'
  | 'FRAGMENT_DEFINITION'
  | 'FRAGMENT_SPREAD'
  | 'INLINE_FRAGMENT'
  | 'VARIABLE_DEFINITION';

/** An argument, or a field of an input object. */
export interface InputDefinition {
  readonly name: string;
  /** A type reference, such as `[ID!]`. */
  readonly type: string;
  /** Non-null, and without a default. */
  readonly isRequired: boolean;
}

export interface FieldDefinition {
  /** The type that the field belongs to. A meta-field has none. */
  readonly owner?: string;
  readonly name: string;
  readonly args: readonly InputDefinition[];
}

export interface DirectiveDefinition {
  readonly name: string;
  readonly args: readonly InputDefinition[];
  readonly locations: readonly DirectiveLocation[];
  readonly isRepeatable: boolean;
}

export interface InputObjectType {
  readonly kind: 'object';
  readonly name: string;
  readonly fields: readonly InputDefinition[];
  readonly isOneOf: boolean;
}

export interface EnumType {
  readonly kind: 'enum';
  readonly name: string;
  readonly values: readonly string[];
  /** Finds the name of an internal value. Only a schema defined in code has such values. */
  readonly nameOf?: (internal: unknown) => string | undefined;
}

export interface ScalarType {
  readonly kind: 'scalar';
  readonly name: string;
  /** Gives the value to write, or `undefined` if the scalar rejects it. Without this, a value is written as it is. */
  readonly serialize?: (value: unknown) => unknown;
}

export type InputType = InputObjectType | EnumType | ScalarType;

/** The checks that need every type and field. Those that take a path throw a mistake at it. */
export interface WholeSchema {
  /** Says why a name is not a type with fields. */
  explainType(name: string): string;
  /** Says why a name is not a field of a type. */
  explainField(type: string, name: string): string;
  /** Says why a directive that the schema does have cannot be used. */
  explainDirective(name: string): string | undefined;
  rootType(kind: OperationKind, path: string): string;
  /** The type that a field's selection set is on. A scalar or an enum has none. */
  typeInside(field: FieldDefinition): string | undefined;
  checkTakesSelection(field: FieldDefinition, path: string): void;
  /** Checks that a field can be selected on a type, and returns that type's own definition of it. */
  placeField(field: FieldDefinition, type: string, path: string): FieldDefinition;
  /** Checks that a fragment on `condition` can apply inside `type`. */
  checkCondition(label: string, condition: string, type: string, path: string): void;
  checkFieldsMerge(document: DocumentNode): void;
}

export interface SchemaView {
  /** What the view was made from. Nodes can share a document if their views have the same source. */
  readonly source: object;
  /** The directives that a document can use. */
  readonly directives: readonly DirectiveDefinition[];
  /** Whether a name can be that of an object type, an interface or a union. */
  hasType(name: string): boolean;
  field(type: string, name: string): FieldDefinition | undefined;
  inputType(name: string): InputType;
  /** Absent from the view of a table. */
  readonly whole?: WholeSchema;
}
