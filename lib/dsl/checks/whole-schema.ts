// The checks that need a `GraphQLSchema`. Only `dslSchema` imports them, so other bundles leave graphql-js out.
import {
  doTypesOverlap,
  getNamedType,
  isAbstractType,
  isCompositeType,
  isUnionType,
  OverlappingFieldsCanBeMergedRule,
  SchemaMetaFieldDef,
  specifiedDirectives,
  TypeInfo,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
  ValidationContext,
  visit,
  visitWithTypeInfo,
  type GraphQLCompositeType,
  type GraphQLOutputType,
  type GraphQLSchema,
} from 'graphql';
import { fieldLabel, mistake } from '../messages.js';
import type { FieldDefinition, SchemaView, WholeSchema } from '../schema-view.js';
import { suggest } from '../suggest.js';

/** @param fieldOf - Finds a field's definition, as the schema's view does. */
export function wholeSchemaChecks(schema: GraphQLSchema, fieldOf: SchemaView['field']): WholeSchema {
  // The builder passes only names that it has had from this schema.
  const composite = (name: string): GraphQLCompositeType => schema.getType(name) as GraphQLCompositeType;

  const overlap = (a: string, b: string): boolean => doTypesOverlap(schema, composite(a), composite(b));

  function resultType({ owner, name }: FieldDefinition): GraphQLOutputType | undefined {
    if (!owner) {
      return [TypeNameMetaFieldDef, SchemaMetaFieldDef, TypeMetaFieldDef].find((meta) => meta.name === name)?.type;
    }
    const type = composite(owner);
    return isUnionType(type) ? undefined : type.getFields()[name]?.type;
  }

  function typeInside(field: FieldDefinition): string | undefined {
    const type = getNamedType(resultType(field));
    return isCompositeType(type) ? type.name : undefined;
  }

  function isWithin(type: string, owner: string): boolean {
    const inner = composite(type);
    const outer = composite(owner);
    return inner === outer || (isAbstractType(outer) && !isUnionType(inner) && schema.isSubType(outer, inner));
  }

  return {
    typeInside,

    explainType(name) {
      if (schema.getType(name)) return `${name} has no fields to select. Pass its values as plain JavaScript.`;
      const known = Object.values(schema.getTypeMap()).filter(isCompositeType).map(String);
      return `unknown type. ${suggest(name, known)}`;
    },

    explainField(typeName, name) {
      const type = composite(typeName);
      return isUnionType(type)
        ? `a union has no fields. Use ds('...').on() with one of: ${type.getTypes().join(', ')}.`
        : `unknown field. ${suggest(name, [...Object.keys(type.getFields()), '__typename'])}`;
    },

    explainDirective(name) {
      const directive = schema.getDirective(name) ?? specifiedDirectives.find((each) => each.name === name);
      return directive && `a type-system directive (${directive.locations.join(', ')}) cannot be used in a document`;
    },

    rootType(kind, path) {
      const roots = {
        query: schema.getQueryType(),
        mutation: schema.getMutationType(),
        subscription: schema.getSubscriptionType(),
      };
      const type = roots[kind];
      if (!type) throw mistake(path, `the schema has no ${kind} type`);
      return type.name;
    },

    checkTakesSelection(field, path) {
      if (typeInside(field)) return;
      throw mistake(path, `${String(resultType(field))} has no fields, so it takes no selection`);
    },

    placeField(field, type, path) {
      const { owner, name } = field;
      const label = fieldLabel(field);
      if (!owner) {
        if (name === '__typename' || type === schema.getQueryType()?.name) return field;
        throw mistake(path, `${label} can be selected only on the query type, not on ${type}`);
      }

      const own = fieldOf(type, name);
      if (own && isWithin(type, owner)) return own;

      const remedies: string[] = [];
      if (own) remedies.push(`ds.${type}.${name}`);
      if (overlap(owner, type)) remedies.push(`ds('...').on(ds.${owner}).select(ds.${label})`);
      const advice = remedies.length ? `. Use ${remedies.join(' or ')}.` : '';
      throw mistake(path, `${label} cannot be selected on ${type}${advice}`);
    },

    checkCondition(label, condition, type, path) {
      if (!overlap(condition, type)) throw mistake(path, `${label} can never apply, as no ${type} is a ${condition}`);
    },

    // Runs graphql-js's rule alone, as its `validate` would refuse the slightly invalid schemas that real servers have.
    checkFieldsMerge(document) {
      const typeInfo = new TypeInfo(schema);
      const context = new ValidationContext(schema, document, typeInfo, (error) => {
        throw mistake('dslGql', error.message);
      });
      visit(document, visitWithTypeInfo(typeInfo, OverlappingFieldsCanBeMergedRule(context)));
    },
  };
}
