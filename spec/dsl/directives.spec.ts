import { buildSchema, GraphQLSchema } from 'graphql';
import { dslFragment, dslGql, dslMutation, dslQuery, dslSchema, dslSubscription, dslVariables } from 'rxgql/dsl';
import { ds, expectDocument } from './setup.js';

const fragment = () => dslFragment('F').on(ds.Query).select(ds.Query.echo);

/** For each location: an operation with some directives there, and its text with % in their place. */
const places = [
  ['QUERY', (...d) => dslQuery(ds.Query.echo).directives(...d), 'query % { echo }'],
  ['MUTATION', (...d) => dslMutation(ds('__typename')).directives(...d), 'mutation % { __typename }'],
  [
    'SUBSCRIPTION',
    (...d) => dslSubscription(ds.Subscription.heroChanged.select(ds.Character.id)).directives(...d),
    'subscription % { heroChanged { id } }',
  ],
  ['FIELD', (...d) => dslQuery(ds.Query.echo.directives(...d)), '{ echo % }'],
  ['FIELD', (...d) => dslQuery(ds('__typename').directives(...d)), '{ __typename % }'],
  ['FRAGMENT_DEFINITION', (...d) => dslQuery(fragment().directives(...d)), '{ ...F } fragment F on Query % { echo }'],
  [
    'FRAGMENT_SPREAD',
    (...d) =>
      dslQuery(
        fragment()
          .spread()
          .directives(...d),
      ),
    '{ ...F % } fragment F on Query { echo }',
  ],
  [
    'INLINE_FRAGMENT',
    (...d) =>
      dslQuery(
        ds('...')
          .directives(...d)
          .select(ds.Query.echo),
      ),
    '{ ... % { echo } }',
  ],
  [
    'VARIABLE_DEFINITION',
    (...d) => dslQuery(ds.Query.echo({ int: dslVariables().x.directives(...d) })),
    'query ($x: Int %) { echo(int: $x) }',
  ],
] as const;

const selections = ['FIELD', 'FRAGMENT_SPREAD', 'INLINE_FRAGMENT'];
const directives = [
  ['@query', ['QUERY']],
  ['@mutation', ['MUTATION']],
  ['@subscription', ['SUBSCRIPTION']],
  ['@field', ['FIELD']],
  ['@fragmentDefinition', ['FRAGMENT_DEFINITION']],
  ['@fragmentSpread', ['FRAGMENT_SPREAD']],
  ['@inlineFragment', ['INLINE_FRAGMENT']],
  ['@variableDefinition', ['VARIABLE_DEFINITION']],
  ['@skip', selections, { if: true }, '(if: true)'],
  ['@include', selections, { if: false }, '(if: false)'],
  ['@defer', ['FRAGMENT_SPREAD', 'INLINE_FRAGMENT']],
  ['@tag', places.map(([location]) => location), { name: 'a' }, '(name: "a")'],
].map(([name, valid, args, text = '']) => ({ name, valid, args, text }));

describe.each(places)('at %s (%#)', (location, build, template) => {
  it.each(directives.filter(({ valid }) => valid.includes(location)))('$name is written', ({ name, args, text }) => {
    expectDocument(dslGql(build(ds(name)(args))), template.replace('%', name + text));
  });

  it.each(directives.filter(({ valid }) => !valid.includes(location)))('$name is refused', ({ name, args, valid }) => {
    expect(() => build(ds(name)(args))).toThrow(
      `${name} cannot be used on ${location}. Valid locations: ${valid.join(', ')}.`,
    );
  });

  it('a repeatable directive repeats', () => {
    expectDocument(
      dslGql(build(ds('@tag')({ name: 'a' }), ds('@tag').args({ name: 'b' }))),
      template.replace('%', '@tag(name: "a") @tag(name: "b")'),
    );
  });

  it('a required argument is required', () => {
    expect(() => dslGql(build(ds('@tag')))).toThrow('@tag: the argument "name: String!" is required');
  });

  it.each([['@skip'], [undefined], [ds.Query.echo], [{}]])('%s is not a directive', (value) => {
    expect(() => build(value)).toThrow("expected a directive, as made by ds('@name'), not ");
  });
});

describe('a directive', () => {
  it("on a fragment stays apart from those on the fragment's spreads", () => {
    const { a, b } = dslVariables();
    const shared = fragment().directives(ds('@tag')({ name: b }));
    expectDocument(
      dslGql(
        dslQuery(
          shared.spread().directives(ds('@skip')({ if: a })),
          shared.spread().directives(ds('@fragmentSpread')),
          shared,
        ),
      ),
      `query ($a: Boolean!, $b: String!) { ...F @skip(if: $a) ...F @fragmentSpread ...F }
      fragment F on Query @tag(name: $b) { echo }`,
    );
  });

  it('is @skip or @include even where the schema omits them', () => {
    const bare = dslSchema(new GraphQLSchema({ ...buildSchema('type Query { a: Int }').toConfig(), directives: [] }));
    const field = bare.Query.a.directives(bare('@skip')({ if: false }), bare('@include')({ if: true }));
    expect(String(dslGql(dslQuery(field)))).toBe('{\n  a @skip(if: false) @include(if: true)\n}');
    expect(() => bare('@deprecated')).toThrow('type-system directive');
  });

  it("is the schema's own where it has one", () => {
    const own = dslSchema(buildSchema('directive @skip(when: Int) on QUERY type Query { a: Int }'));
    expect(String(dslQuery(own.Query.a).directives(own('@skip')({ when: 1 })))).toContain('query @skip(when: 1)');
  });

  const { x, y } = dslVariables();
  it.each([
    [/^@nope: unknown directive. Available: @query, @mutation, .*@tag, @include, @skip\.$/, () => ds('@nope')],
    [/^@deprecated: a type-system directive \(FIELD_DEFINITION, .*Available: @query/, () => ds('@deprecated')],
    ['@cost: a type-system directive (FIELD_DEFINITION, OBJECT) cannot be used in a document', () => ds('@cost')],
    ['@skip(iff): unknown argument. Did you mean "if"?', () => ds('@skip')({ iff: true })],
    ['@field(a): unknown argument. There are none.', () => ds('@field')({ a: 1 })],
    ['@skip: the arguments are already set', () => ds('@skip')({ if: true }).args({ if: false })],
    ['@field is not repeatable', () => ds.Query.echo.directives(ds('@field')).directives(ds('@field'))],
    [
      '$x > @tag(where.and[0].code.eq): a directive on a variable definition must be constant, and cannot hold the variable $y',
      () => x.directives(ds('@tag')({ name: '', where: { and: [{ code: { eq: y } }] } })),
    ],
    [
      '$z > @tag(name): a directive on a variable definition must be constant',
      () => {
        const tag = ds('@tag');
        const query = dslQuery(ds.Query.echo({ int: dslVariables().z.directives(tag) }));
        tag({ name: y });
        dslGql(query);
      },
    ],
    [`ds("foo"): unsupported shortcut. Use '__typename', '__schema', '__type', '...' or '@directive'`, () => ds('foo')],
  ])('throws %s', (message, act) => {
    expect(act).toThrow(message);
  });
});
