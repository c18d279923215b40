import { GraphQLEnumType, GraphQLInt, GraphQLObjectType, GraphQLScalarType, GraphQLSchema } from 'graphql';
import { dslSchema, dslVariables } from 'rxgql/dsl';
import { ds } from './setup.js';

describe('an argument', () => {
  class ByCode {
    get code() {
      return { eq: 'AN' };
    }
  }

  it.each([
    ['echo', { text: undefined, int: null }, '(int: null)'],
    ['echo', { text: '', int: 0, flag: false }, '(text: "", int: 0, flag: false)'],
    [
      'echo',
      { int: -(2 ** 31), float: 1e21, id: 2n ** 70n },
      '(int: -2147483648, float: 1e+21, id: 1180591620717411303424)',
    ],
    ['echo', { id: '007' }, '(id: "007")'],
    ['echo', { json: { a: [1, 0.5, null, { b: 'c' }], skipped: undefined } }, '(json: {a: [1, 0.5, null, {b: "c"}]})'],
    ['echo', { json: 2n ** 64n, at: new Date(0) }, '(json: 18446744073709551616, at: "1970-01-01T00:00:00.000Z")'],
    ['characters', { ids: 'lone', first: undefined }, '(ids: "lone")'],
    [
      'characters',
      { ids: [], filter: { not: null, code: { eq: undefined } } },
      '(ids: [], filter: {not: null, code: {}})',
    ],
    ['characters', { filter: new ByCode() }, '(filter: {code: {eq: "AN"}})'],
    ['ships', { grid: [[1, null], null] }, '(grid: [[1, null], null])'],
    ['character', { by: { id: undefined, name: 'Leia' } }, '(by: {name: "Leia"})'],
  ])('of %s, %p, is written as %s', (field, args, text) => {
    expect(String(ds.Query[field](args))).toBe(field + text);
  });

  it('joins those of an earlier call', () => {
    const field = ds.Query.echo({ int: 1, text: undefined });
    expect(String(field.clone().args({ text: 'a' })({ flag: true }))).toBe('echo(int: 1, text: "a", flag: true)');
    expect(String(field)).toBe('echo(int: 1)');
  });

  it('is read when it is given', () => {
    const ids = ['1'];
    const field = ds.Query.characters({ ids });
    ids.push('2');
    expect(String(field)).toBe('characters(ids: ["1"])');
  });

  const circular = { and: [] as unknown[] };
  circular.and.push(circular, circular);

  it.each([
    ['Query.hero(episod): unknown argument. Did you mean "episode"?', 'hero', { episod: undefined }],
    ['Query.hero(zzzzzz): unknown argument. Available: episode.', 'hero', { zzzzzz: 1 }],
    ['Query.hero: expected an object, not a string', 'hero', 'JEDI'],
    ['Query.hero: expected an object, not null', 'hero', null],
    ['Query.hero(episode): "jedi" is not a value of Episode. Did you mean "JEDI"?', 'hero', { episode: 'jedi' }],
    ['6 is not a value of Episode. Available: NEWHOPE, EMPIRE, JEDI.', 'hero', { episode: 6 }],
    [
      'Query.characters(filter.code.eqq): unknown field of StringFilter. Did you mean "eq"?',
      'characters',
      { filter: { code: { eqq: 'AN' } } },
    ],
    ['(filter.and[1]): expected a value of type Filter!, not null', 'characters', { filter: { and: [{}, null] } }],
    ['(ids[0]): expected a value of type ID, not undefined', 'characters', { ids: new Array(1) }],
    ['(ids): ID takes a string or a safe integer, not a Set', 'characters', { ids: new Set(['1']) }],
    ['(filter): expected an object, not a Map', 'characters', { filter: new Map([['code', {}]]) }],
    ['(filter): expected an object, not an array', 'characters', { filter: [] }],
    ['(filter): expected an object, not a Promise', 'characters', { filter: Promise.resolve({}) }],
    ['(filter): expected an object, not a DslVariables', 'characters', { filter: dslVariables() }],
    ['(filter): expected a value of type Filter, not Human.id (a DslField)', 'characters', { filter: ds.Human.id }],
    ['the value is circular', 'characters', { filter: circular }],
    ['(first): expected a value of type Int!, not null', 'characters', { first: null }],
    ['(by): Lookup is @oneOf, and takes exactly one of: id, name', 'character', { by: {} }],
    ['(by): Lookup is @oneOf', 'character', { by: { id: '1', name: null } }],
    ['(by.id): expected a value of type ID!, not null', 'character', { by: { id: null } }],
    ['Int takes a whole number from -2147483648 to 2147483647, not 2147483648', 'echo', { int: 2 ** 31 }],
    ['not 1.5', 'echo', { int: 1.5 }],
    [/Int takes .* not a string$/, 'echo', { int: '5' }],
    ['Float takes a finite number, not NaN', 'echo', { float: NaN }],
    ['String takes a string, not 1', 'echo', { text: 1 }],
    ['Boolean takes true or false, not 0', 'echo', { flag: 0 }],
    ['ID takes a string or a safe integer, not 9007199254740992', 'echo', { id: 2 ** 53 }],
    ['half of a surrogate pair. Pass the whole value as a variable.', 'echo', { text: '\ud83d' }],
    [
      '(json.a): the key "content-type" cannot be written as a literal. Pass the whole value as a variable.',
      'echo',
      { json: { a: { 'content-type': 1 } } },
    ],
    ['(json[0]): Infinity cannot be written as a literal', 'echo', { json: [Infinity] }],
    ['(json[0]): undefined cannot be written as a literal', 'echo', { json: [undefined] }],
    [
      '(json): a Blob cannot be written as a literal. Pass the whole value as a variable.',
      'echo',
      { json: new Blob([]) },
    ],
    ['(json.a): $x (a DslVariable) cannot stand inside a scalar', 'echo', { json: { a: dslVariables().x } }],
    ['the value is circular', 'echo', { json: circular }],
    ['(at): the Date is invalid', 'echo', { at: new Date(NaN) }],
  ])('throws %s', (message, field, args) => {
    expect(() => ds.Query[field](args)).toThrow(message);
  });

  it('needs its required input fields, but not those with a default', () => {
    expect(String(ds.Mutation.createReview({ review: { stars: 1 } }))).toBe('createReview(review: {stars: 1})');
    expect(() => ds.Mutation.createReview({ review: { stars: undefined } })).toThrow(
      'Mutation.createReview(review): ReviewInput requires the field "stars: Int!"',
    );
  });
});

describe('in a schema defined in code', () => {
  const Size = new GraphQLEnumType({ name: 'Size', values: { S: { value: 0 }, M: { value: 'L' }, L: { value: 2 } } });
  const Day = new GraphQLScalarType({
    name: 'Day',
    serialize: (date) => (date as Date).toISOString().slice(0, 10),
    parseValue: (text) => {
      if (!/^\d{4}-\d\d-\d\d$/.test(text as string)) throw new Error(`${text} is not a day`);
      return new Date(text as string);
    },
  });
  const fields = { a: { type: GraphQLInt, args: { size: { type: Size }, day: { type: Day } } } };
  const { Query } = dslSchema(new GraphQLSchema({ query: new GraphQLObjectType({ name: 'Query', fields }) }));

  it('an enum takes its name first, and then its internal value', () => {
    expect(['S', 0, 'L'].map((size) => String(Query.a({ size })))).toEqual(['a(size: S)', 'a(size: S)', 'a(size: L)']);
  });

  it('a scalar takes its internal or its serialised value', () => {
    expect(String(Query.a({ day: new Date(0) }))).toBe('a(day: "1970-01-01")');
    expect(String(Query.a({ day: '2001-02-03' }))).toBe('a(day: "2001-02-03")');
    expect(() => Query.a({ day: 'secret' })).toThrow(/^Query.a\(day\): the scalar Day rejects the value, a string$/);
  });
});
