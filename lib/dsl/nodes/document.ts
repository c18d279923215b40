import type { DefinitionNode, DocumentNode } from 'graphql';
import { print } from '../../core/print.js';
import { astNode, fragmentNode, operationNode } from '../ast.js';
import { checkSameSchema } from '../checks/placement.js';
import { survey } from '../checks/survey.js';
import { checkName, isObject, labelOf, mistake, showValue } from '../messages.js';
import type { SchemaView } from '../schema-view.js';
import { stateOf, type FragmentState, type OperationState } from '../state.js';
import type { DocumentOf, DslDefinition } from '../types/document.js';
import { variableDefinitions } from './variable-definitions.js';

interface Definition {
  readonly state: OperationState | FragmentState;
  readonly name?: string;
}

const ADVICE = 'Fields go inside dslQuery, dslMutation or dslSubscription.';

const refuse = (problem: string): TypeError => mistake('dslGql', problem);

function toDefinitions(value: unknown): Definition[] {
  const state = stateOf(value);
  if (state?.tag === 'DslOperation' || state?.tag === 'DslFragment') return [{ state }];
  if (!isObject(value)) {
    throw refuse(
      `expected an operation, a fragment or an object of named operations, not ${showValue(value)}. ${ADVICE}`,
    );
  }
  return Object.entries(value).map(([name, member]) => {
    checkName(name, 'dslGql', "an operation's name");
    const operation = stateOf(member);
    if (operation?.tag !== 'DslOperation') {
      throw refuse(`${name} must be an operation, not ${showValue(member)}. ${ADVICE}`);
    }
    return { state: operation, name };
  });
}

function checkUniqueNames(named: readonly { name?: string }[], what: string): void {
  const names = named.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) throw refuse(`two ${what} are named ${repeated}. Give one of them another name.`);
}

function checkOperationNames(given: readonly Definition[]): void {
  const operations = given.filter(({ state }) => state.tag === 'DslOperation');
  if (operations.length > 1 && operations.some(({ name }) => !name)) {
    throw refuse('each of several operations needs a name, as in dslGql({ First: a, Second: b })');
  }
  checkUniqueNames(operations, 'operations');
}

function toText(this: DocumentNode): string {
  return print(this);
}

/**
 * Checks operations and fragments, and makes a document of them that never changes afterwards. Variables and
 * fragments are collected from where they are used.
 *
 * @example
 * const doc = dslGql({ Hero: dslQuery(ds.Query.hero.select(ds.Character.name)) });
 */
export function dslGql<Definitions extends readonly DslDefinition[]>(
  ...definitions: Definitions
): DocumentOf<Definitions[number]>;
export function dslGql(...values: readonly unknown[]): DocumentNode {
  const given = values.flatMap(toDefinitions);
  checkOperationNames(given);

  let schema: SchemaView | undefined;
  const definitions: DefinitionNode[] = [];
  const usedFragments = new Set<FragmentState>();
  const writtenFragments = new Set<FragmentState>();

  function writeFragment(fragment: FragmentState): void {
    if (!writtenFragments.has(fragment)) definitions.push(fragmentNode(fragment));
    writtenFragments.add(fragment);
  }

  for (const { state, name } of given) {
    const path = name ? `${labelOf(state)} ${name}` : labelOf(state);
    const found = survey(state, path);
    schema ??= found.schema;
    checkSameSchema(found.schema, schema, path, 'dslGql');
    for (const fragment of found.fragments) usedFragments.add(fragment);
    if (state.tag === 'DslFragment') writeFragment(state);
    else definitions.push(operationNode(state, name, variableDefinitions(found, path)));
  }
  if (!schema) throw refuse('a document needs an operation or a fragment');

  for (const fragment of usedFragments) writeFragment(fragment);
  checkUniqueNames([...writtenFragments], 'fragments');

  const document = astNode('Document', { definitions });
  schema.whole?.checkFieldsMerge(document);
  return Object.defineProperty(document, 'toString', { value: toText });
}
