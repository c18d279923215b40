import { dslGql, dslQuery, dslVariables } from 'rxgql/dsl';
import { ds, expectDocument } from './setup.js';

const { id } = ds.Character;
const header = (...fields) => String(dslGql(dslQuery(...fields))).split(' {\n')[0];

describe('a variable', () => {
  it('takes its type from where it is used, and its place from its first use', () => {
    const v = dslVariables('unused', 'e', 'd', 'c', 'b', 'a');
    expectDocument(
      dslGql(
        dslQuery(
          ds.Query.characters({ ids: ['1', v.b], filter: { and: [{ code: { in: v.c } }, v.d] } })
            .select(id)
            .directives(ds('@skip')({ if: v.e })),
        ).directives(ds('@tag')({ name: v.a })),
      ),
      `query ($a: String!, $b: ID, $c: [String!], $d: Filter!, $e: Boolean!) @tag(name: $a) {
        characters(ids: ["1", $b], filter: { and: [{ code: { in: $c } }, $d] }) @skip(if: $e) { id }
      }`,
    );
  });

  it('keeps no default, a null default and a value apart', () => {
    const { a, b, c } = dslVariables();
    expect(header(ds.Query.echo({ text: a.default(undefined), int: b.default(null), flag: c.default(false) }))).toBe(
      'query ($a: String, $b: Int = null, $c: Boolean = false)',
    );
  });

  it('takes the stricter type in either order, at every level', () => {
    const { x } = dslVariables();
    const pairs = [
      ['ID!', ds.Query.echo({ id: x }), ds.Query.human({ id: x }).select(id)],
      ['[ID!]', ds.Query.characters({ ids: x }).select(id), ds.Query.ships({ ids: x }).select(ds.Starship.id)],
    ];
    for (const [type, loose, strict] of pairs) {
      expect([header(loose, strict), header(strict, loose)]).toEqual([`query ($x: ${type})`, `query ($x: ${type})`]);
    }
  });

  it('is non-null inside a @oneOf input', () => {
    const doc = dslGql(dslQuery(ds.Query.character({ by: { name: dslVariables().x } }).select(id)));
    expectDocument(doc, 'query ($x: String!) { character(by: { name: $x }) { id } }');
  });

  it('is one with others of its name, if they agree', () => {
    const [a, b, c] = [dslVariables().x, dslVariables().x.default(1), dslVariables().x.default(1)];
    expect(header(ds.Query.echo({ int: a }), { b: ds.Query.echo({ int: b }), c: ds.Query.echo({ int: c }) })).toBe(
      'query ($x: Int = 1)',
    );
  });

  it('is never undefined, which would drop its argument', () => {
    expect(header(ds.Query.echo({ text: dslVariables('a')['tagName'] }))).toBe('query ($tagName: String)');
    expect(() => dslVariables('id')['$id']).toThrow('Did you mean "id"?');
    expect(() => dslVariables().$id).toThrow('must be a GraphQL name');
  });

  it.each([
    [
      'query > $x: no type fits both Int at Query.echo(int) and Float at Query.echo(float)',
      ({ x }) => header(ds.Query.echo({ int: x, float: x })),
    ],
    [
      'no type fits both ID at',
      ({ x }) => header(ds.Query.echo({ id: x }), ds.Query.characters({ ids: x }).select(id)),
    ],
    [
      '$x(default): expected a value of type ID!, not null',
      ({ x }) => header(ds.Query.human({ id: x.default(null) }).select(id)),
    ],
    [
      '$x(default.code.eqq): unknown field of StringFilter',
      ({ x }) => header(ds.Query.characters({ filter: x.default({ code: { eqq: '' } }) }).select(id)),
    ],
    ['$x: a default must be constant, and cannot hold the variable $y', ({ x, y }) => x.default(y)],
    ['$x: a default must be constant, and cannot hold the variable $y', ({ x, y }) => x.default({ and: [{ not: y }] })],
    [
      '$x(default[0]): a default must be constant',
      ({ x, y }) => {
        const ids = [];
        const field = ds.Query.characters({ ids: x.default(ids) }).select(id);
        ids.push(y);
        header(field);
      },
    ],
    [
      'two different defaults',
      ({ x }) => header({ a: ds.Query.echo({ int: x.default(1) }), b: ds.Query.echo({ int: x.default(2) }) }),
    ],
    [
      'two different defaults',
      ({ x }) => header({ a: ds.Query.echo({ int: x.clone().default(1) }), b: ds.Query.echo({ int: x.default(2) }) }),
    ],
    [
      'two different sets of directives',
      ({ x }) =>
        header({
          a: ds.Query.echo({ int: x.clone().directives(ds('@variableDefinition')) }),
          b: ds.Query.echo({ int: x.directives(ds('@tag')({ name: '' })) }),
        }),
    ],
    [
      '$epsode: not among the names given to dslVariables. Did you mean "episode"?',
      () => dslVariables('episode')['epsode'],
    ],
    ["a variable's name must be a GraphQL name", () => dslVariables('a: Int) {')],
  ])('throws %s', (message, act) => {
    expect(() => act(dslVariables())).toThrow(message);
  });
});
