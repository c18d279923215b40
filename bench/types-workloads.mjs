// Fifty different operations on each of two large schemas, as trees that any client's syntax can be written from.
// A node is { owner, field, args, children }, or { on, children } for an inline fragment. Nothing here imports
// graphql, so the schemas may come from any copy of it.

const COUNT = 50;

const named = (type) => (type.ofType ? named(type.ofType) : type);
const fieldsOf = (type) => Object.values(type.getFields?.() ?? {});
const isLeaf = (field) => !named(field.type).getFields && !named(field.type).getTypes;
const needsNothing = (field) => field.args.every((arg) => !String(arg.type).endsWith('!'));

const select = (owner, name, args, children) => {
  const field = owner.getFields()[name];
  return { owner, field, args, children: children?.(named(field.type)) };
};

const leaves = (type, count) =>
  fieldsOf(type)
    .filter((field) => isLeaf(field) && needsNothing(field))
    .slice(0, count)
    .map(({ name }) => select(type, name));

/** Six scalars and two objects of a type, or a fragment on each of a union's first three members. */
function details(type) {
  if (type.getTypes) {
    // Aliases keep the members' fields from conflicting.
    const aliased = (on) => leaves(on, 3).map((node) => ({ ...node, alias: `${node.field.name}Of${on.name}` }));
    return type
      .getTypes()
      .slice(0, 3)
      .map((on) => ({ on, children: aliased(on) }));
  }
  const objects = fieldsOf(type).filter((field) => needsNothing(field) && leaves(named(field.type), 1).length);
  return [
    ...leaves(type, 6),
    ...objects.slice(0, 2).map(({ name }) => select(type, name, undefined, (inner) => leaves(inner, 3))),
  ];
}

/** A page of each of the first fifty connections of GitHub's Repository and User. */
export function gitHubOperations(schema) {
  const query = schema.getQueryType();
  const roots = { repository: { owner: '$owner', name: '$name' }, user: { login: '$login' } };
  const page = (connection) => [
    ...leaves(connection, 1),
    select(connection, 'pageInfo', undefined, (info) => leaves(info, 2)),
    select(connection, 'nodes', undefined, details),
  ];
  return Object.entries(roots)
    .flatMap(([root, args]) =>
      fieldsOf(named(query.getFields()[root].type))
        .filter((field) => needsNothing(field) && field.args.some(({ name }) => name === 'after'))
        .map(({ name }) => ({
          root: select(query, root, args, (type) => [
            ...leaves(type, 2),
            select(type, name, { first: 20, after: '$after' }, page),
          ]),
          variables: Object.fromEntries([...Object.values(args), '$after'].map((variable) => [variable, 'String!'])),
        })),
    )
    .slice(0, COUNT);
}

const TABLES = 100;
const table = (index) => `table${index % TABLES}`;

/** A hundred tables whose filters refer to themselves and to each other, as Hasura's do. */
export function hasuraSdl() {
  const columns = Array.from({ length: 12 }, (_, index) => [`column${index}`, index % 2 ? 'Int' : 'String']);
  const comparison = (type) => `input ${type}_comparison_exp {
    ${['eq', 'neq', 'gt', 'gte', 'lt', 'lte'].map((operator) => `_${operator}: ${type}`).join(' ')}
    _in: [${type}!] _nin: [${type}!] _is_null: Boolean }`;
  const rows = (name) => `(where: ${name}_bool_exp, order_by: [${name}_order_by!], limit: Int): [${name}!]!`;
  const each = (write) =>
    Array.from({ length: TABLES }, (_, index) => write(table(index), table(index + 1), table(index + 7))).join('\n');
  return `${comparison('Int')} ${comparison('String')} enum order_by { asc desc }
    type Query { ${each((name) => name + rows(name))} }
    ${each(
      (name, parent, child) => `
      type ${name} { ${columns.map((column) => column.join(': ')).join(' ')} parent: ${parent} children${rows(child)} }
      input ${name}_order_by { ${columns.map(([column]) => `${column}: order_by`).join(' ')} parent: ${parent}_order_by }
      input ${name}_bool_exp {
        _and: [${name}_bool_exp!] _or: [${name}_bool_exp!] _not: ${name}_bool_exp
        parent: ${parent}_bool_exp children: ${child}_bool_exp
        ${columns.map(([column, type]) => `${column}: ${type}_comparison_exp`).join(' ')}
      }`,
    )}`;
}

/** A query of each of fifty tables, with a filter that crosses three more and has variables at its deepest. */
export function hasuraOperations(schema) {
  const deepest = { _or: [{ column0: { _eq: '$text' } }, { _not: { column1: { _in: [1, '$number'] } } }] };
  const where = { _and: [{ column2: { _is_null: false } }, { parent: { children: { parent: deepest } } }] };
  return Array.from({ length: COUNT }, (_, index) => ({
    root: select(schema.getQueryType(), table(index), { where, limit: 10 }, (type) => [
      ...leaves(type, 6),
      select(type, 'parent', undefined, (parent) => leaves(parent, 3)),
      select(type, 'children', { where: { column3: { _gt: '$number' } } }, (child) => leaves(child, 4)),
    ]),
    variables: { $text: 'String', $number: 'Int!' },
  }));
}
