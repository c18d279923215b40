import type { GraphQLCompositeType, GraphQLField, GraphQLSchema } from 'graphql';
import { print } from '../document/print.js';
import { addArguments } from './arguments.js';
import { selectionNode } from './ast.js';
import { addDirectives } from './directive.js';
import { checkName, labelOf } from './messages.js';
import { cloneState, createNode } from './node.js';
import { addSelections } from './select.js';
import type { FieldState } from './state.js';

const createField = (state: FieldState, intercept?: (values: unknown[]) => boolean): object =>
  createNode(state, {
    changes: {
      args: (...values) => {
        if (!intercept?.(values)) addArguments(state, values);
      },
      alias: (alias) => (state.alias = checkName(alias, labelOf(state), 'an alias')),
      select: (...values) => addSelections(state, values),
      directives: (...values) => addDirectives(state, 'FIELD', values),
    },
    others: { clone: () => createField(cloneState(state)) },
    text: () => print(selectionNode({ state })),
  });

/** A fresh field. `intercept` sees each call of it first, and returns true if the call was not meant for the field. */
export const newField = (
  schema: GraphQLSchema,
  definition: GraphQLField<unknown, unknown>,
  owner?: GraphQLCompositeType,
  intercept?: (values: unknown[]) => boolean,
): object => createField({ tag: 'DslField', schema, owner, definition, directives: [], selections: [] }, intercept);
