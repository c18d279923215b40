import type { VariableDefinitionNode } from 'graphql';
import { print } from '../../core/print.js';
import { operationNode } from '../ast.js';
import { survey } from '../checks/survey.js';
import type { OperationState } from '../state.js';
import type { OperationOf } from '../types/document.js';
import type { OperationKind } from '../types/schema.js';
import type { RootSelection } from '../types/traits.js';
import { addDirectives } from './directive.js';
import { cloneState, createNode } from './node.js';
import { addSelections } from './selections.js';
import { variableDefinitions } from './variable-definitions.js';

/** An unfinished operation is shown without its variables; `dslGql` will say what is wrong with it. */
function variablesToShow(state: OperationState): VariableDefinitionNode[] {
  try {
    return variableDefinitions(survey(state, state.kind), state.kind);
  } catch {
    return [];
  }
}

const createOperation = (state: OperationState): object =>
  createNode(state, {
    changes: {
      select: (...values) => addSelections(state, values),
      directives: (...values) => addDirectives(state, state.kind.toUpperCase() as Uppercase<OperationKind>, values),
    },
    others: { clone: () => createOperation(cloneState(state)) },
    text: () => print(operationNode(state, undefined, variablesToShow(state))),
  });

function newOperation<Kind extends OperationKind, Selections extends readonly unknown[]>(
  kind: Kind,
  selections: Selections,
): OperationOf<Kind, Selections> {
  const state: OperationState = { tag: 'DslOperation', kind, directives: [], selections: [] };
  addSelections(state, selections);
  return createOperation(state) as OperationOf<Kind, Selections>;
}

/** Makes a query of some root fields. `dslGql` turns it into a document. */
export const dslQuery = <Selections extends readonly RootSelection<'query'>[]>(
  ...selections: Selections
): OperationOf<'query', Selections> => newOperation('query', selections);

/** Makes a mutation of some root fields, which the server runs in order. `dslGql` turns it into a document. */
export const dslMutation = <Selections extends readonly RootSelection<'mutation'>[]>(
  ...selections: Selections
): OperationOf<'mutation', Selections> => newOperation('mutation', selections);

/** Makes a subscription to one root field. `dslGql` turns it into a document. */
export const dslSubscription = <Selections extends readonly RootSelection<'subscription'>[]>(
  ...selections: Selections
): OperationOf<'subscription', Selections> => newOperation('subscription', selections);
