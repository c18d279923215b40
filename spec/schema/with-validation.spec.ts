import { buildSchema, GraphQLScalarType, GraphQLObjectType, GraphQLSchema } from 'graphql';
import { createClient, gql } from 'rxgql';
import { withValidation } from 'rxgql/schema';
import { of } from 'rxjs';
import { collect } from '../support/observe.js';

const schema = buildSchema('type Query { hello: String }');
const setUp = (source = schema) => {
  const transport = jest.fn(() => of({ data: {} }));
  return { transport, ...createClient({ transport, middleware: [withValidation(source)] }) };
};

describe('withValidation', () => {
  it.each([
    ['{ helo }', 'Did you mean "hello"?'],
    [gql('{ hello(a: 1) }'), 'Unknown argument "a"'],
    ['{ hello(: }', 'Syntax Error'],
    ['subscription { hello }', 'subscription operation is not supported'],
  ])('rejects document %# with a value, and sends nothing', async (document, message) => {
    const { query$, transport } = setUp();
    expect(await collect(query$(document))).toEqual({
      values: [{ errors: [{ message: expect.stringContaining(message), locations: [expect.anything()] }] }],
      completed: true,
    });
    expect(transport).not.toHaveBeenCalled();
  });

  it('allows @skip and @include where the schema omits them', async () => {
    const { query$ } = setUp(new GraphQLSchema({ ...schema.toConfig(), directives: [] }));
    expect((await collect(query$('{ hello @skip(if: true) @include(if: true) }'))).values).toEqual([{ data: {} }]);
  });

  it('validates a document once, and forgets the least recently used', () => {
    // Validation asks a scalar about each of its literals.
    const parseLiteral = jest.fn(() => 1);
    const type = new GraphQLScalarType({ name: 'Spy', parseValue: String, parseLiteral });
    const query = new GraphQLObjectType({ name: 'Query', fields: { f: { type, args: { a: { type } } } } });
    const { query$ } = setUp(new GraphQLSchema({ query }));
    const validations = (literal) => {
      parseLiteral.mockClear();
      query$(`{ f(a: ${literal}) }`).subscribe();
      return parseLiteral.mock.calls.length;
    };

    expect(['HOT', 'COLD', 'HOT', 'COLD'].map(validations)).toEqual([1, 1, 0, 0]);
    for (let id = 0; id < 1000; id++) validations(id % 100 ? id : 'HOT');
    for (let id = 1000; id < 1020; id++) validations(id);
    expect(['HOT', 'COLD'].map(validations)).toEqual([0, 1]);

    const huge = `"${'x'.repeat(4_000_000)}"`;
    expect([huge, huge, 'HOT'].map(validations)).toEqual([1, 0, 1]);
  });

  it('says what it needs when given SDL', () => {
    expect(() => withValidation('type Query { a: Int }')).toThrow('withValidation needs a GraphQLSchema');
  });
});
