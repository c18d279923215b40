// Writes the operations of types-workloads.mjs as TypeScript. Each result is assigned to its type spelt out in full,
// and each operation is given its variables, so the compiler can leave nothing unevaluated.

const SCALARS = { Int: 'number', Float: 'number', Boolean: 'boolean' };

/** Every custom scalar is a string. */
export const scalarsOf = (schema) =>
  Object.fromEntries(
    Object.values(schema.getTypeMap())
      .filter((type) => type[Symbol.toStringTag] === 'GraphQLScalarType' && !(type.name in SCALARS))
      .map(({ name }) => [name, 'string']),
  );

const members = (object, variable) =>
  Object.entries(object)
    .map(([key, each]) => `${key}: ${value(each, variable)}`)
    .join(', ');

function value(given, variable) {
  if (Array.isArray(given)) return `[${given.map((each) => value(each, variable)).join(', ')}]`;
  if (typeof given === 'object') return `{ ${members(given, variable)} }`;
  return typeof given === 'string' ? variable(given) : String(given);
}

function dsl({ owner, field, alias, args, on, children }) {
  const start = on ? `ds('...').on(ds.${on.name})` : `ds.${owner.name}.${field.name}`;
  return (
    start +
    (args ? `(${value(args, (name) => name.replace('$', 'vars.'))})` : '') +
    (alias ? `.alias('${alias}')` : '') +
    (children ? `.select(ds('__typename'), ${children.map(dsl).join(', ')})` : '')
  );
}

function text({ field, alias, args, on, children }) {
  const start = on ? `... on ${on.name}` : (alias ? `${alias}: ` : '') + field.name;
  return (
    start +
    (args ? `(${members(args, String)})` : '') +
    (children ? ` { __typename ${children.map(text).join(' ')} }` : '')
  );
}

function expected({ field, alias, children }) {
  const object = (name, nodes) => `{ __typename: ${name}; ${nodes.map(expected).join('; ')} }`;
  const present = (type) => {
    if (type.ofType) return `(${nullable(type.ofType)})[]`;
    if (!children)
      return (
        type
          .getValues?.()
          .map(({ name }) => `'${name}'`)
          .join(' | ') ??
        SCALARS[type.name] ??
        'string'
      );
    if (!type.getTypes) return object('string', children);
    return type
      .getTypes()
      .map((member) => object(`'${member.name}'`, children.find(({ on }) => on === member)?.children ?? []))
      .join(' | ');
  };
  const nullable = (type) => (String(type).endsWith('!') ? present(type.ofType) : `${present(type)} | null`);
  return `${alias ?? field.name}: ${nullable(field.type)}`;
}

const RUN = `import type { TypedDocumentNode } from '@graphql-typed-document-node/core';
declare function run<Data, Variables>(document: TypedDocumentNode<Data, Variables>, variables: NoInfer<Variables>): Data;
`;

const uses = (operations, document) =>
  operations
    .map((operation, index) => {
      const given = Object.entries(operation.variables).map(
        ([name, type]) => `${name.slice(1)}: ${/^Int/.test(type) ? 1 : "''"}`,
      );
      return `const document${index} = ${document(operation, `Operation${index}`)};
export const data${index}: { ${expected(operation.root)} } = run(document${index}, { ${given.join(', ')} });`;
    })
    .join('\n');

export const dslDocument = ({ root }, name) => `dslGql({ ${name}: dslQuery(${dsl(root)}) })`;

const OPEN_SCHEMA = `import { dslSchema } from 'rxgql/dsl';
import type { Schema } from './schema.js';
declare const schema: Parameters<typeof dslSchema>[0];
const ds = dslSchema<Schema>(schema);`;

/** For a module beside schema.ts, as `rxgql types` writes it or, with `importsDs`, as `rxgql dsl` does. */
export function dslSource(operations, { importsDs = false } = {}) {
  const names = new Set(operations.flatMap(({ variables }) => Object.keys(variables)));
  return `${RUN}import { dslGql, dslQuery, dslVariables } from 'rxgql/dsl';
${importsDs ? "import { ds } from './schema.js';" : OPEN_SCHEMA}
const vars = dslVariables(${[...names].map((name) => `'${name.slice(1)}'`).join(', ')});
${uses(operations, dslDocument)}`;
}

/** For a module beside gql.tada's own output, schema.d.ts. */
export function tadaSource(operations, scalars) {
  const document = ({ root, variables }, name) =>
    `graphql(\`query ${name}(${members(variables, String)}) { ${text(root)} }\`)`;
  return `${RUN}import { initGraphQLTada } from 'gql.tada';
import type { introspection } from './schema.js';
const graphql = initGraphQLTada<{ introspection: introspection; scalars: { ${members(scalars, String)} } }>();
${uses(operations, document)}`;
}

/** What the compiler spends on anyway: the packages that both need, and the types spelt out in full. */
export const baselineSource = (operations) =>
  `${RUN}import 'graphql';\n${operations.map(({ root }, index) => `export declare const data${index}: { ${expected(root)} };`).join('\n')}`;
