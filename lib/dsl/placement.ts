import {
  doTypesOverlap,
  getNamedType,
  isAbstractType,
  isCompositeType,
  isUnionType,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLSchema,
} from 'graphql';
import { labelOf, mistake } from './messages.js';
import type { FieldState, OperationState, Selection, TypeState } from './state.js';

/** The type that a selection set is on. */
export type Scope = Pick<TypeState, 'schema' | 'type'>;

/** The type condition of a fragment or a spread, if it has one yet. */
const conditionOf = (state: Exclude<Selection['state'], FieldState>): TypeState | undefined =>
  state.tag === 'DslFragmentSpread' ? state.fragment.on : state.on;

/** The schema that a selection comes from. A named fragment has none until it has a type. */
export const schemaOf = ({ state }: Selection): GraphQLSchema | undefined =>
  state.tag === 'DslFragmentSpread' ? state.fragment.on?.schema : state.schema;

export function checkSchema(
  schema: GraphQLSchema | undefined,
  expected: GraphQLSchema,
  label: string,
  path: string,
): void {
  if (schema && schema !== expected) throw mistake(path, `${label} comes from another schema`);
}

export function rootScope({ kind }: OperationState, schema: GraphQLSchema, path: string): Scope {
  const type = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
  }[kind];
  if (!type) throw mistake(path, `the schema has no ${kind} type`);
  return { schema, type };
}

export function fieldScope(schema: GraphQLSchema, field: GraphQLField<unknown, unknown>, path: string): Scope {
  const type = getNamedType(field.type);
  if (!isCompositeType(type)) throw mistake(path, `${String(field.type)} has no fields, so it takes no selection`);
  return { schema, type };
}

export const fieldsOf = (type: GraphQLCompositeType): Partial<Record<string, GraphQLField<unknown, unknown>>> =>
  isUnionType(type) ? {} : type.getFields();

/** Checks that a field can be selected on a type, and returns that type's own definition of it. */
export function placeField(state: FieldState, { schema, type }: Scope, path: string): GraphQLField<unknown, unknown> {
  const { owner, definition } = state;
  const label = labelOf(state);
  checkSchema(state.schema, schema, label, path);
  if (!owner) {
    if (definition.name === '__typename' || type === schema.getQueryType()) return definition;
    throw mistake(path, `${label} can be selected only on the query type, not on ${type.name}`);
  }

  const own = Object.hasOwn(fieldsOf(type), definition.name) ? fieldsOf(type)[definition.name] : undefined;
  if (own && (owner === type || (isAbstractType(owner) && !isUnionType(type) && schema.isSubType(owner, type))))
    return own;
  const advice = [
    ...(own ? [`ds.${type.name}.${own.name}`] : []),
    ...(doTypesOverlap(schema, owner, type) ? [`ds('...').on(ds.${owner.name}).select(ds.${label})`] : []),
  ].join(' or ');
  throw mistake(path, `${label} cannot be selected on ${type.name}${advice && `. Use ${advice}.`}`);
}

/** Checks that a selection can stand on a type, as far as that is known without looking inside it. */
export function checkPlacement(selection: Selection, scope: Scope, path: string): void {
  const { state } = selection;
  if (state.tag === 'DslField') return void placeField(state, scope, path);
  const condition = conditionOf(state);
  for (const schema of [schemaOf(selection), condition?.schema])
    checkSchema(schema, scope.schema, labelOf(state), path);
  if (condition && !doTypesOverlap(scope.schema, condition.type, scope.type)) {
    throw mistake(path, `${labelOf(state)} can never apply, as no ${scope.type.name} is a ${condition.type.name}`);
  }
}
