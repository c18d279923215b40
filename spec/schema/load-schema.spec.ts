import { buildSchema, introspectionFromSchema, isScalarType, parse, printSchema } from 'graphql';
import { loadSchema } from 'rxgql/schema';

const sdl = 'type Query {\n  """Grüße"""\n  hello(name: String = "world"): String!\n}';
const data = introspectionFromSchema(buildSchema(sdl));

describe('loadSchema', () => {
  it.each([
    ['SDL', sdl],
    ['SDL with a byte-order mark and CRLF', `\uFEFF${sdl.replaceAll('\n', '\r\n')}`],
    ['parsed SDL', parse(sdl)],
    ['introspection', data],
    ['introspection in its wrapper', { data }],
    ['the bare __schema', data.__schema],
    ['introspection as text', `\uFEFF\n${JSON.stringify({ data }, null, 2)}`],
  ])('reads %s', (_, source) => {
    expect(printSchema(loadSchema(source))).toBe(sdl);
  });

  it("keeps a subgraph's extensions and ignores its undeclared directives", () => {
    const schema = loadSchema('extend type Query { a: Int @aws_iam } extend type Query { b: Int }');
    expect(Object.keys(schema.getQueryType().getFields())).toEqual(['a', 'b']);
  });

  it("declares those of AppSync's scalars that the SDL uses and does not define", () => {
    const schema = loadSchema('type Query { a(at: AWSDate): [AWSJSON!], b: AWSURL } type AWSURL { host: String }');
    const names = Object.keys(schema.getTypeMap()).filter((name) => name.startsWith('AWS'));
    expect(Object.fromEntries(names.map((name) => [name, isScalarType(schema.getType(name))]))).toEqual({
      AWSDate: true,
      AWSJSON: true,
      AWSURL: false,
    });
  });

  it.each([
    [' \n', 'The schema is empty'],
    ['type Query {', 'Syntax Error'],
    ['type Query { a: Nope }', 'Unknown type: "Nope"'],
    ['type Query { a: AWSNope }', 'Unknown type: "AWSNope"'],
    ['type Query { a: Int } type Query { b: Int }', 'defines the type Query twice'],
    ['{ hello }', 'no query, mutation or subscription type'],
    ['{"data": {', 'not valid JSON'],
    ['{"data": {"hello": 1}}', 'no __schema'],
    [{ data: null, errors: [{ message: 'Introspection is off' }] }, 'Introspection is off'],
    [undefined, 'no __schema'],
    [Buffer.from(sdl), 'not bytes'],
  ])('names what is wrong with %j', (source, message) => {
    expect(() => loadSchema(source)).toThrow(message);
  });
});
