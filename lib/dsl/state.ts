// A node is what users hold, and has only methods. Each node has one of these states behind it.
import type { ArgumentNode } from 'graphql';
import type { DirectiveDefinition, FieldDefinition, InputDefinition, SchemaView } from './schema-view.js';
import type { OperationKind } from './types/schema.js';

/** One place where a variable stands. */
export interface VariableUse {
  readonly variable: VariableState;
  /** The type reference of that place. */
  readonly type: string;
  /** The argument or input field whose whole value the variable is, if that one may be left out. */
  readonly optionalInput?: InputDefinition;
  readonly path: string;
  /** The variable's default when it was put there. */
  readonly defaultValue: unknown;
}

export interface Arguments {
  readonly nodes: readonly ArgumentNode[];
  readonly uses: readonly VariableUse[];
}

export interface Selection {
  readonly state: FieldState | InlineFragmentState | SpreadState;
  /** An alias given by object. It belongs to this selection, and leaves the field itself alone. */
  readonly alias?: string;
}

export interface TypeState {
  readonly tag: 'DslType';
  readonly schema: SchemaView;
  readonly type: string;
}

export interface FieldState {
  readonly tag: 'DslField';
  readonly schema: SchemaView;
  readonly definition: FieldDefinition;
  alias?: string;
  args?: Arguments;
  directives: readonly DirectiveState[];
  selections: readonly Selection[];
}

export interface DirectiveState {
  readonly tag: 'DslDirective';
  readonly schema: SchemaView;
  readonly definition: DirectiveDefinition;
  args?: Arguments;
}

export interface VariableState {
  readonly tag: 'DslVariable';
  readonly name: string;
  defaultValue?: unknown;
  directives: readonly DirectiveState[];
}

export interface InlineFragmentState {
  readonly tag: 'DslInlineFragment';
  readonly schema: SchemaView;
  on?: TypeState;
  directives: readonly DirectiveState[];
  selections: readonly Selection[];
}

export interface FragmentState {
  readonly tag: 'DslFragment';
  readonly name: string;
  on?: TypeState;
  directives: readonly DirectiveState[];
  selections: readonly Selection[];
}

export interface SpreadState {
  readonly tag: 'DslFragmentSpread';
  readonly fragment: FragmentState;
  directives: readonly DirectiveState[];
}

export interface OperationState {
  readonly tag: 'DslOperation';
  readonly kind: OperationKind;
  directives: readonly DirectiveState[];
  selections: readonly Selection[];
}

/** A state that has a selection set. */
export type Parent = FieldState | InlineFragmentState | FragmentState | OperationState;

export type State = Parent | TypeState | DirectiveState | VariableState | SpreadState;

/** A registered symbol, so that the ES module and the CommonJS build understand each other's nodes. */
export const STATE_KEY = Symbol.for('rxgql.dsl.state');

export const stateOf = (value: unknown): State | undefined =>
  (value as Partial<Record<symbol, State>> | null | undefined)?.[STATE_KEY];

/** The key that a selected field has in the result. */
export const responseKey = (field: FieldState, alias?: string): string => alias ?? field.alias ?? field.definition.name;
