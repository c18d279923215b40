import {
  isAbstractType,
  isCompositeType,
  isEnumType,
  isInputObjectType,
  isIntrospectionType,
  isRequiredArgument,
  isScalarType,
  isSpecifiedDirective,
  isSpecifiedScalarType,
  isUnionType,
  OperationTypeNode,
  type GraphQLArgument,
  type GraphQLCompositeType,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
} from 'graphql';
import { isName } from '../../dsl/messages.js';
import { executableDirectives, executableLocations } from '../../dsl/views/directives.js';
import { APPSYNC_SCALARS } from '../../schema/appsync-scalars.js';
import { docComment, type Documented } from './doc-comment.js';
import { checkOptions, DEFAULT_NAME, type PrintTypesOptions } from './options.js';

type Comment = (element: Documented) => string[];

const BUILT_IN = { Boolean: 'boolean', Float: 'number', ID: 'string', Int: 'number', String: 'string' };

/** Every name from the schema is a property key or a string, so none can clash with a keyword or a global. */
const quote = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replace(/'/g, "\\'")}'`;

const key = (name: string): string => (isName(name) ? name : quote(name));

/** Compares by code unit, so that the order does not depend on the machine's locale. */
export const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1);

const union = (names: readonly string[]): string => names.map(quote).join(' | ') || 'never';

const block = (name: string, lines: readonly string[]): string[] =>
  lines.length ? [`${key(name)}: {`, ...lines.map((line) => `  ${line}`), '};'] : [`${key(name)}: {};`];

/** GraphQL's own elements are documented by its specification, and would only lengthen the file. */
const commentFor = (type: GraphQLNamedType): Comment =>
  isIntrospectionType(type) || isSpecifiedScalarType(type) ? () => [] : docComment;

const inputValues = (values: readonly (GraphQLArgument | GraphQLInputField)[], comment: Comment): string[] =>
  values.flatMap((value) => [
    ...comment(value),
    `${key(value.name)}${isRequiredArgument(value) ? '' : '?'}: ${quote(String(value.type))};`,
  ]);

function composite(schema: GraphQLSchema, type: GraphQLCompositeType, unions: readonly string[]): string[] {
  const comment = commentFor(type);
  const possible = isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
  const interfaces = isUnionType(type) ? [] : type.getInterfaces();
  const fields = Object.values(isUnionType(type) ? {} : type.getFields()).flatMap((field) => {
    const result = `type: ${quote(String(field.type))}`;
    return [
      ...comment(field),
      ...(field.args.length
        ? block(field.name, [`${result};`, ...block('args', inputValues(field.args, comment))])
        : [`${key(field.name)}: { ${result} };`]),
    ];
  });
  return block(type.name, [
    `possible: ${union(possible.map(String))};`,
    `within: ${union([...interfaces.map(String), ...unions])};`,
    ...block('fields', fields),
  ]);
}

/**
 * The interface that describes a schema to the compiler. Its format is described by `SchemaTypes` in `rxgql/dsl`.
 * Files that users have generated must keep compiling, so the format may only gain parts.
 */
export function interfaceLines(schema: GraphQLSchema, options: PrintTypesOptions): string[] {
  const { name = DEFAULT_NAME, scalars = {} } = options;
  checkOptions(schema, { name, scalars });

  const types = Object.values(schema.getTypeMap()).sort(byName);
  const unions = types.filter(isUnionType);
  const scalarTypes = new Map(Object.entries({ ...BUILT_IN, ...APPSYNC_SCALARS, ...scalars }));
  const roots = Object.values(OperationTypeNode).map((kind) => ({ kind, type: schema.getRootType(kind) }));

  const section = <Type extends GraphQLNamedType>(
    title: string,
    members: readonly Type[],
    print: (type: Type) => string[],
  ): string[] =>
    block(
      title,
      members.flatMap((type) => [...commentFor(type)(type), ...print(type)]),
    );

  const body = [
    'format: 1;',
    ...block(
      'roots',
      roots.map(({ kind, type }) => `${kind}: ${union(type ? [type.name] : [])};`),
    ),
    ...section('scalars', types.filter(isScalarType), (type) => [
      `${key(type.name)}: ${scalarTypes.get(type.name)?.trim() ?? 'unknown'};`,
    ]),
    ...section('enums', types.filter(isEnumType), (type) => [
      `${key(type.name)}: ${union(type.getValues().map((value) => value.name))};`,
    ]),
    ...section('inputs', types.filter(isInputObjectType), (type) =>
      block(type.name, [
        ...(type.isOneOf ? ['oneOf: true;'] : []),
        ...block('fields', inputValues(Object.values(type.getFields()), docComment)),
      ]),
    ),
    ...section('types', types.filter(isCompositeType), (type) =>
      composite(schema, type, unions.filter((each) => !isUnionType(type) && schema.isSubType(each, type)).map(String)),
    ),
    ...block(
      'directives',
      executableDirectives(schema).flatMap((directive) => {
        const comment: Comment = isSpecifiedDirective(directive) ? () => [] : docComment;
        return [
          ...comment(directive),
          ...block(directive.name, [
            `on: ${union(executableLocations(directive))};`,
            ...block('args', inputValues(directive.args, comment)),
          ]),
        ];
      }),
    ),
  ];

  return ['// prettier-ignore', `export interface ${name} {`, ...body.map((line) => `  ${line}`), '}'];
}

/** Writes the types-only module that `dslSchema<Schema>` takes. It imports nothing. */
export function printTypes(schema: GraphQLSchema, options: PrintTypesOptions = {}): string {
  return [
    '// Written by `rxgql types`. Run it again when the schema changes.',
    '/* eslint-disable */',
    '',
    ...interfaceLines(schema, options),
    '',
  ].join('\n');
}
