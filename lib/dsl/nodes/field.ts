import { print } from '../../core/print.js';
import { selectionNode } from '../ast.js';
import { checkName, labelOf } from '../messages.js';
import type { FieldDefinition, SchemaView } from '../schema-view.js';
import type { FieldState } from '../state.js';
import { addArguments } from '../values/arguments.js';
import { addDirectives } from './directive.js';
import { cloneState, createNode } from './node.js';
import { addSelections } from './selections.js';

/** The fields that no schema lists (GraphQL specification, "Introspection"). */
const META_FIELDS: readonly FieldDefinition[] = [
  { name: '__typename', args: [] },
  { name: '__schema', args: [] },
  { name: '__type', args: [{ name: 'name', type: 'String!', isRequired: true }] },
];

export const metaField = (name: unknown): FieldDefinition | undefined => META_FIELDS.find((each) => each.name === name);

/** Sees each call of a field first, and returns true if the call was not meant for the field. */
type Intercept = (values: unknown[]) => boolean;

const createField = (state: FieldState, intercept?: Intercept): object =>
  createNode(state, {
    changes: {
      args: (...values) => {
        if (!intercept?.(values)) addArguments(state, values);
      },
      alias: (alias) => {
        state.alias = checkName(alias, labelOf(state), 'an alias');
      },
      select: (...values) => addSelections(state, values),
      directives: (...values) => addDirectives(state, 'FIELD', values),
    },
    others: { clone: () => createField(cloneState(state)) },
    text: () => print(selectionNode({ state })),
  });

export const newField = (schema: SchemaView, definition: FieldDefinition, intercept?: Intercept): object =>
  createField({ tag: 'DslField', schema, definition, directives: [], selections: [] }, intercept);
