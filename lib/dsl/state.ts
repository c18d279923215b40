import type {
  ArgumentNode,
  GraphQLCompositeType,
  GraphQLDirective,
  GraphQLField,
  GraphQLInputType,
  GraphQLSchema,
} from 'graphql';
import type { OperationKind } from './types/schema.js';

// What users hold are nodes, which have only methods. Behind each is one of these states.

/** One place where a variable stands. */
export interface VariableUse {
  readonly variable: VariableState;
  readonly type: GraphQLInputType;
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
  readonly schema: GraphQLSchema;
  readonly type: GraphQLCompositeType;
}

export interface FieldState {
  readonly tag: 'DslField';
  readonly schema: GraphQLSchema;
  /** The type that the field was read from; none for a meta-field. */
  readonly owner?: GraphQLCompositeType;
  readonly definition: GraphQLField<unknown, unknown>;
  alias?: string;
  args?: Arguments;
  directives: readonly DirectiveState[];
  selections: readonly Selection[];
}

export interface DirectiveState {
  readonly tag: 'DslDirective';
  readonly schema: GraphQLSchema;
  readonly definition: GraphQLDirective;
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
  readonly schema: GraphQLSchema;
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
export const stateKey = (): symbol => Symbol.for('rxgql.dsl.state');

export const stateOf = (value: unknown): State | undefined =>
  (value as Partial<Record<symbol, State>> | null | undefined)?.[stateKey()];
