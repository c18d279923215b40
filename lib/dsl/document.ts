import {
  Kind,
  OverlappingFieldsCanBeMergedRule,
  TypeInfo,
  ValidationContext,
  visit,
  visitWithTypeInfo,
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
} from 'graphql';
import { print } from '../document/print.js';
import { fragmentNode, operationNode } from './ast.js';
import { checkName, classOf, describe, labelOf, mistake } from './messages.js';
import { checkSchema } from './placement.js';
import { stateOf, type FragmentState, type OperationState } from './state.js';
import { survey } from './survey.js';
import type { DocumentOf, DslDefinition } from './types/document.js';
import { variableDefinitions } from './variable-definitions.js';

interface Definition {
  readonly state: OperationState | FragmentState;
  readonly name?: string;
}

const refuse = (problem: string): TypeError => mistake('dslGql', problem);

function toDefinitions(value: unknown): Definition[] {
  const state = stateOf(value);
  if (state?.tag === 'DslOperation' || state?.tag === 'DslFragment') return [{ state }];
  const advice = '. Fields go inside dslQuery, dslMutation or dslSubscription.';
  if (classOf(value) !== 'Object') {
    throw refuse(`expected an operation, a fragment or an object of named operations, not ${describe(value)}${advice}`);
  }
  return Object.entries(value as object).map(([name, member]) => {
    checkName(name, 'dslGql', "an operation's name");
    const operation = stateOf(member);
    if (operation?.tag !== 'DslOperation')
      throw refuse(`${name} must be an operation, not ${describe(member)}${advice}`);
    return { state: operation, name };
  });
}

function checkUnique(names: readonly (string | undefined)[], what: string): void {
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw refuse(`two ${what} are named ${twice}. Give one of them another name.`);
}

/** Runs graphql-js's rule alone, as its `validate` would refuse the slightly invalid schemas that real servers have. */
function checkFieldsMerge(schema: GraphQLSchema, document: DocumentNode): void {
  const typeInfo = new TypeInfo(schema);
  const context = new ValidationContext(schema, document, typeInfo, (error) => {
    throw refuse(error.message);
  });
  visit(document, visitWithTypeInfo(typeInfo, OverlappingFieldsCanBeMergedRule(context)));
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
  const names = given.filter(({ state }) => state.tag === 'DslOperation').map(({ name }) => name);
  if (names.length > 1 && names.includes(undefined)) {
    throw refuse('each of several operations needs a name, as in dslGql({ First: a, Second: b })');
  }
  checkUnique(names, 'operations');

  let schema: GraphQLSchema | undefined;
  const listed = new Set<FragmentState>();
  const used = new Set<FragmentState>();
  const definitions = given.flatMap(({ state, name }): DefinitionNode[] => {
    const path = labelOf(state) + (name ? ` ${name}` : '');
    const found = survey(state, path);
    checkSchema(found.schema, (schema ??= found.schema), path, 'dslGql');
    for (const fragment of found.fragments) used.add(fragment);
    if (state.tag === 'DslOperation') return [operationNode(state, name, variableDefinitions(found, path))];
    if (listed.has(state)) return [];
    listed.add(state);
    return [fragmentNode(state)];
  });
  if (!schema) throw refuse('a document needs an operation or a fragment');

  const collected = [...used].filter((fragment) => !listed.has(fragment));
  checkUnique(
    [...listed, ...collected].map(({ name }) => name),
    'fragments',
  );

  const document: DocumentNode = { kind: Kind.DOCUMENT, definitions: [...definitions, ...collected.map(fragmentNode)] };
  checkFieldsMerge(schema, document);
  return Object.defineProperty(document, 'toString', { value: toText });
}
