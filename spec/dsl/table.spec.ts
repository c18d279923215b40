import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { buildSchema, extendSchema, parse, validate } from 'graphql';
import {
  dslFragment,
  dslFromTable,
  dslGql,
  dslMutation,
  dslQuery,
  dslSchema,
  dslSubscription,
  dslVariables,
} from 'rxgql/dsl';
import { firstValueFrom, of } from 'rxjs';
import { printTable } from '../../lib/cli/dsl/print-table.js';
import { generatedDs, loadModule } from './generated.js';
import { hostile, randomDocument } from './random-document.js';
import { ds as wholeDs, expectDocument, schema } from './setup.js';
import { frozenModule } from './type-fixtures.js';

const SEED = 13;
const ds = generatedDs(schema);
const query = (...fields) => dslGql(dslQuery(...fields));
const awkwardSchema = extendSchema(schema, parse(readFileSync(join(__dirname, 'fixtures/awkward.graphql'), 'utf8')));

/** What a call gives as text, or else its error. */
function outcome(act: () => unknown) {
  try {
    return String(act());
  } catch (error) {
    return `threw ${String(error)}`;
  }
}

/** Builds a random document with `dslSchema`, and then with the same choices from a generated `ds`. */
function expectSameDocument(draw: fc.GeneratorValue, against, generated) {
  const choices = [];
  const record = (...args) => choices[choices.push(draw(...args)) - 1];
  const expected = randomDocument(record, against, dslSchema(against));
  const actual = randomDocument(() => choices.shift(), against, generated);
  expect(String(actual)).toBe(String(expected));
  expect(validate(against, actual)).toEqual([]);
}

describe('a document from a generated ds is the one that dslSchema gives', () => {
  it('for any document', () => {
    fc.assert(
      fc.property(fc.gen(), (draw) => expectSameDocument(draw, schema, ds)),
      { numRuns: 100, seed: SEED },
    );
  });

  it('for any names in the schema', () => {
    const words = `name length call bind prototype constructor toString valueOf then toJSON tagName schedule
      types inputs enums oneOf directives args repeatable select _ _9 a A`.split(/\s+/);
    const names = fc.shuffledSubarray(words, { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(names, fc.gen(), ([root, object, input, choice, kind, a, b, c], draw) => {
        const random = buildSchema(`
          schema { query: ${root} mutation: ${object} subscription: Events }
          directive @tag(${a}: ${choice}) repeatable on QUERY | MUTATION | SUBSCRIPTION | FIELD | FRAGMENT_DEFINITION
            | FRAGMENT_SPREAD | INLINE_FRAGMENT | VARIABLE_DEFINITION
          enum ${kind} { ${a} ${b} }
          input ${input} { ${a}: [[${kind}!]]! ${b}: ${input} ${c}: String! = "" }
          input ${choice} @oneOf { ${b}: String ${c}: ${kind} }
          type ${object} { ${a}: Int ${b}: ${object} }
          type ${root} { ${a}(${b}: [${input}!], ${c}: Int! = 1): ${object} ${b}(${a}: ${input}!): Int ${c}: ${root} }
          type Events { ${c}(${c}: String): ${object} }`);
        expectSameDocument(draw, random, generatedDs(random));
      }),
      { numRuns: 60, seed: SEED },
    );
  });

  it('for introspection', () => {
    const build = (ds) =>
      query(
        ds('__type')({ name: 'Human' }).select(ds.__Type.fields({ includeDeprecated: true }).select(ds.__Field.name)),
      );
    expect(String(build(ds))).toBe(String(build(wholeDs)));
  });
});

describe('the frozen module', () => {
  const frozen = loadModule(frozenModule);

  it('still builds any document of its schema', () => {
    fc.assert(
      fc.property(fc.gen(), (draw) => expectSameDocument(draw, awkwardSchema, frozen)),
      { numRuns: 40, seed: SEED },
    );
  });

  it('still has the fields whose names are reserved', () => {
    const names = Object.keys(awkwardSchema.getType('name').getFields());
    expect(names.map((name) => String(frozen.name[name]))).toEqual(names);
  });

  it('still refuses mistakes', () => {
    expect(() => frozen.Query.character({ by: { id: 1, name: 'a' } })).toThrow('Lookup is @oneOf');
    expect(() => frozen.Query.echo({ text: 1 })).toThrow('Query.echo(text): String takes a string');
    expect(() => frozen.Query.echo.directives(frozen('@field'), frozen('@field'))).toThrow('not repeatable');
    expect(() => query(frozen.Query.human.select(frozen.Human.id))).toThrow('"id: ID!" is required');
  });
});

describe('a mistake throws what it does with dslSchema', () => {
  const x = () => dslVariables().x;
  it.each([
    ['Query.hero(episod): unknown argument. Did you mean "episode"?', (ds) => ds.Query.hero({ episod: 'JEDI' })],
    ['Human.name(upper): unknown argument', (ds) => ds.Human.name({ upper: true })],
    ['Query.hero(constructor): unknown argument', (ds) => ds.Query.hero({ constructor: 1 })],
    ['Query.hero(episode): "JEDDI" is not a value of Episode', (ds) => ds.Query.hero({ episode: 'JEDDI' })],
    [
      '(filter.and[0].code.eqq): unknown field',
      (ds) => ds.Query.characters({ filter: { and: [{ code: { eqq: '' } }] } }),
    ],
    ['(first): expected a value of type Int!, not null', (ds) => ds.Query.characters({ first: null })],
    ['(review): ReviewInput requires the field "stars: Int!"', (ds) => ds.Mutation.createReview({ review: {} })],
    ['(by): Lookup is @oneOf', (ds) => ds.Query.character({ by: {} })],
    ['(by.name): expected a value of type String!', (ds) => ds.Query.character({ by: { name: null } })],
    ['(grid[0][1]): Int takes a whole number', (ds) => ds.Query.ships({ grid: [[1, 2 ** 31]] })],
    ['(at): the Date is invalid', (ds) => ds.Query.echo({ at: new Date(NaN) })],
    ['query > Query.human: the argument "id: ID!" is required', (ds) => query(ds.Query.human.select(ds.Human.id))],
    ['query > $x: no type fits both', (ds) => query(ds.Query.echo({ int: x(), text: x() }))],
    [
      'query > $x(default): "X" is not a value',
      (ds) => query(ds.Query.hero({ episode: x().default('X') }).select(ds.Character.id)),
    ],
    ['@nope: unknown directive. Available: @query', (ds) => ds('@nope')],
    ['Query.echo: @query cannot be used on FIELD', (ds) => ds.Query.echo.directives(ds('@query'))],
    ['@field is not repeatable', (ds) => ds.Query.echo.directives(ds('@field'), ds('@field'))],
    [
      'Query.echo > @skip: the argument "if: Boolean!" is required',
      (ds) => query(ds.Query.echo.directives(ds('@skip'))),
    ],
    ['@tag(where.nt): unknown field of Filter', (ds) => ds('@tag')({ where: { nt: {} } })],
    ['...F: a selection on Human is missing', (ds) => query(ds.Query.hero.select(dslFragment('F').on(ds.Human)))],
    ['cannot be the root field of a subscription', (ds) => dslSubscription(ds('__typename'))],
  ])('%s', (message, act) => {
    expect(() => act(ds)).toThrow(message);
    expect(outcome(() => act(ds))).toBe(outcome(() => act(wholeDs)));
  });

  it('for any value of any argument', () => {
    const keys = fc.constantFrom('code', 'eq', 'in', 'and', 'not', 'id', 'name', '__proto__', 'toString', 'a b');
    const value = fc.anything({ key: keys, maxDepth: 3, maxKeys: 2, withBigInt: true, withDate: true });
    const places = Object.values(schema.getQueryType().getFields()).flatMap((field) =>
      field.args.map((arg) => [field.name, arg.name]),
    );
    fc.assert(
      fc.property(fc.constantFrom(...places), value, ([field, name], given) => {
        const [actual, expected] = [ds, wholeDs].map((each) => outcome(() => each.Query[field]({ [name]: given })));
        expect(actual).toBe(expected);
      }),
      { numRuns: 500, seed: SEED },
    );
  });
});

it('refuses fields of one key that differ, side by side', () => {
  const message = 'query: the fields "echo" conflict';
  expect(() => query(ds.Query.echo({ json: [1, 2] }), ds.Query.echo({ json: [2, 1] }))).toThrow(message);
  expect(() => query(ds.Query.echo, { echo: ds('__typename') })).toThrow(message);
  expectDocument(
    query(ds.Query.echo({ int: 1, json: [{ a: 1, b: 2 }] }), ds.Query.echo({ json: [{ b: 2, a: 1 }], int: 1 })),
    '{ echo(int: 1, json: [{a: 1, b: 2}]) echo(json: [{b: 2, a: 1}], int: 1) }',
  );
});

it('refuses the nodes of another schema, but mixes those of two dslSchema calls on one', () => {
  expect(() => dslQuery(ds.Query.echo, wholeDs.Query.echo)).toThrow('Query.echo comes from another schema');
  expect(() => ds.Query.hero.select(generatedDs(schema).Character.id)).toThrow('comes from another schema');
  expectDocument(query(wholeDs.Query.hero.select(dslSchema(schema).Character.id)), '{ hero { id } }');
});

it.each([
  ['Cannot query field "nme"', () => query(ds.Query.hero.select(ds.Character.nme))],
  ['Unknown type "Ewok"', () => query(ds.Query.hero.select(ds('...').on(ds.Ewok).select(ds('__typename'))))],
  ['Cannot query field "echo" on type "Mutation"', () => dslGql(dslMutation(ds.Query.echo))],
  ['must have a selection of subfields', () => query(ds.Query.hero)],
  ['must not have a selection', () => query(ds.Query.echo.select(ds('__typename')))],
  [
    'can never be of type "Starship"',
    () => query(ds.Query.hero.select(ds('...').on(ds.Starship).select(ds.Starship.id))),
  ],
  ['Fields "echo" conflict', () => query(ds.Query.echo({ int: 1 }), ds('...').select(ds.Query.echo({ int: 2 })))],
])('leaves to validate what needs the whole schema: %s', (message, build) => {
  expect(validate(schema, build()).join()).toContain(message);
});

it('takes nothing but a name for a type or a field', () => {
  fc.assert(
    fc.property(
      fc.constantFrom('', 'id', 'id '),
      hostile,
      fc.constantFrom(' ', '{', '\n', 'é'),
      (start, middle, end) => {
        const text = start + middle + end;
        fc.pre(!/^(\$\$|@@)/.test(text));
        expect(() => ds.Human[text]).toThrow('unknown field');
        expect(() => ds[text]).toThrow('unknown type');
        expect([text in ds, text in ds.Human]).toEqual([false, false]);
      },
    ),
    { seed: SEED },
  );
});

it('can be awaited, emitted and logged, also with a field named then', async () => {
  for (const value of [ds, ds.Query, generatedDs(awkwardSchema).name]) {
    expect((await value) === value).toBe(true);
    expect(inspect({ value })).toContain(String(value));
  }
  for (const value of [ds, ds.Query]) expect((await firstValueFrom(of(value))) === value).toBe(true);
  expect(JSON.stringify({ ds, type: ds.Query })).toBe('{"type":{}}');
  expect([ds.Query.constructor, ds.call]).toEqual([Object, Function.prototype.call]);
});

it('takes __proto__ for a type, a field, an argument, an input field and an enum value', () => {
  const odd = buildSchema(
    `type Query { __proto__(__proto__: In): __proto__ } type __proto__ { __proto__: Int }
     input In { __proto__: E } enum E { __proto__ }`,
    { assumeValid: true },
  );
  const { Query, __proto__: type } = generatedDs(odd);
  const field = Query.__proto__(JSON.parse('{"__proto__":{"__proto__":"__proto__"}}')).select(type.__proto__);
  expect(String(field)).toBe('__proto__(__proto__: {__proto__: __proto__}) {\n  __proto__\n}');
});

describe('dslFromTable', () => {
  const table = printTable(schema);

  it.each([2, 0, '1', undefined])('refuses the format %j', (format) => {
    expect(() => dslFromTable(format, table)).toThrow(
      `the generated module has format ${JSON.stringify(format)}, and this rxgql reads format 1. Upgrade rxgql`,
    );
  });

  it.each([
    ['an empty table', ''],
    ['a cut table', table.slice(0, -1)],
    ['a stray brace', `${table}}`],
    ['a missing section', table.replace('enums{', 'other{')],
    ['a merge conflict', table.replace('Query{', '<<<<<<< HEAD\nQuery{')],
  ])('refuses %s', (_, text) => {
    expect(() => dslFromTable(1, text)).toThrow('the generated module is damaged. Run `rxgql dsl` again.');
  });

  it('reads a table with Windows line ends', () => {
    const windows = dslFromTable(1, table.replaceAll('\n', '\r\n'));
    expect(String(windows.Query.hero({ episode: 'JEDI' }))).toBe('hero(episode: JEDI)');
  });
});
