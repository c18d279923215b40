export { dslGql } from './nodes/document.js';
export { dslFragment } from './nodes/fragment.js';
export { dslMutation, dslQuery, dslSubscription } from './nodes/operation.js';
export { dslVariables } from './nodes/variable.js';
export { dslSchema } from './views/graphql-schema.js';
export { dslFromTable } from './views/table.js';

export type { DslDefinition, DslOperation, ResultOf, VariablesOf } from './types/document.js';
export type { DslSchema, TypedSchema } from './types/ds.js';
export type { DslFragment } from './types/fragments.js';
export type { InputOf } from './types/input.js';
export type {
  DslDirective,
  DslField,
  DslFragmentSpread,
  DslInlineFragment,
  DslType,
  DslVariable,
} from './types/nodes.js';
export type { SchemaTypes } from './types/schema.js';
export type { DslSelection } from './types/traits.js';

// The compiler must be able to name these when it writes the declarations of a module that exports a typed node.
export type { TypedOperation } from './types/document.js';
export type { InputFields, InputValue } from './types/input.js';
export type { TypedType } from './types/ds.js';
export type { NewFragment, TypedFragment, TypedFragmentSpread, TypedInlineFragment } from './types/fragments.js';
export type { TypedDirective, TypedField, TypedVariable } from './types/typed-field.js';
