import fc from 'fast-check';
import {
  getNamedType,
  isAbstractType,
  isCompositeType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isRequiredArgument,
  isUnionType,
  type GraphQLSchema,
} from 'graphql';
import { dslFragment, dslGql, dslMutation, dslQuery, dslSubscription, dslVariables } from 'rxgql/dsl';

export const hostile = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'"\\\n\r\t\0\u007f\u2028\ufeff{}()$#@,', '"""', '\\u0041', '") { id } #'),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  ),
});
const name = fc.stringMatching(/^[A-Za-z]\w{0,5}$/);
export const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 2 },
    hostile,
    fc.boolean(),
    fc.constant(null),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
    fc.array(tie('json'), { maxLength: 3 }),
    fc.dictionary(name, tie('json'), { maxKeys: 3 }),
  ),
}));
const scalars = {
  Int: fc.integer(),
  Float: fc.double({ noNaN: true, noDefaultInfinity: true }),
  Boolean: fc.boolean(),
  JSON: json.filter((value) => value !== null),
};

/** Builds a document by walking a schema that has `@tag`, with every choice drawn from `draw`. */
export function randomDocument(draw: fc.GeneratorValue, schema: GraphQLSchema, ds) {
  const below = (limit: number) => draw(fc.noBias, fc.nat(limit - 1));
  const pick = (items) => items[below(items.length)];
  const several = (least: number, make) => Array.from({ length: least + below(3) }, make);
  const vars = dslVariables();
  let count = 0;

  function value(type, depth: number, constant: boolean) {
    if (!constant && !below(4)) {
      const variable = vars[`v${count++}`].directives(...tags(true));
      return below(2) ? variable : variable.default(value(type, depth, true));
    }
    if (!isNonNullType(type) && !below(5)) return null;
    return present(isNonNullType(type) ? type.ofType : type, depth, constant);
  }

  function present(type, depth: number, constant: boolean) {
    if (isListType(type)) return several(0, () => value(type.ofType, depth - 1, constant));
    if (isEnumType(type)) return pick(type.getValues()).name;
    if (!isInputObjectType(type)) return draw(() => scalars[type.name] ?? hostile);
    const fields = Object.values(type.getFields());
    if (!type.isOneOf) return members(fields, depth - 1, constant);
    const field = pick(fields);
    return { [field.name]: present(field.type, depth, constant) };
  }

  const members = (definitions, depth: number, constant: boolean) =>
    Object.fromEntries(
      definitions
        .filter((each) => isRequiredArgument(each) || (depth > 0 && below(2)))
        .map((each) => [each.name, value(each.type, depth, constant)]),
    );

  const tags = (constant = false) =>
    below(4) ? [] : several(1, () => ds('@tag')(members(schema.getDirective('tag').args, 1, constant)));
  const conditions = () => (below(4) ? tags() : [ds(pick(['@skip', '@include']))({ if: below(2) ? vars.flag : true })]);

  function field(type, depth: number, directives) {
    const definition = pick(Object.values(type.getFields()));
    const node = ds[type.name][definition.name](members(definition.args, 3, false)).directives(...directives);
    const inner = getNamedType(definition.type);
    if (isCompositeType(inner)) node.select(...selections(inner, depth - 1));
    return below(2) ? node.alias(`a${count++}`) : { [`a${count++}`]: node };
  }

  const selections = (type, depth: number) =>
    several(1, () => {
      if (depth <= 0) return ds('__typename');
      if (!isUnionType(type) && below(3)) return field(type, depth, conditions());
      const on = isAbstractType(type) ? pick([type, ...schema.getPossibleTypes(type)]) : type;
      const fragment = below(2)
        ? dslFragment(`F${count++}`)
            .on(ds[on.name])
            .directives(...tags())
        : on === type
          ? ds('...')
          : ds('...').on(ds[on.name]);
      fragment.select(...selections(on, depth - 1));
      return ('spread' in fragment ? fragment.spread() : fragment).directives(...conditions());
    });

  const operation = () =>
    pick([
      () => dslQuery(...selections(schema.getQueryType(), 3)),
      () => dslMutation(...selections(schema.getMutationType(), 2)),
      () => dslSubscription(field(schema.getSubscriptionType(), 3, tags())),
    ])().directives(...tags());

  return below(2) ? dslGql(operation()) : dslGql(...several(1, () => ({ [`O${count++}`]: operation() })));
}
