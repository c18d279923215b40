import fc from 'fast-check';
import { getOperationAST, parse, print, visit } from 'graphql';
import { map, of } from 'rxjs';
import { createClient, gql, isSubscription, split } from 'rxgql';
import { observe } from '../support/observe.js';

/** The request that a document leads to, or the error. */
function requestFor(document, options?) {
  const { query$ } = createClient({ transport: (request) => of({ data: { request } }) });
  const { values, error } = observe(query$(document, options));
  return error ?? values[0].data.request;
}

describe('the operation', () => {
  it.each([
    ['{ a }', 'query', undefined],
    ['\ufeff# mutation {\r\nsubscription S{a}', 'subscription', 'S'],
    ['mutation($a: In = { b: "}" }) @tag { a }', 'mutation', undefined],
    ['mutation @tag { a }', 'mutation', undefined],
    ['fragment query on mutation @x(a: { b: 1 }) { a } mutation query { ...query }', 'mutation', 'query'],
    ['""" a \\""" { description """ subscription { a(b: "\\"{", c: """}""") }', 'subscription', undefined],
    ['{ unfinished', 'query', undefined],
  ])('of %j is a %s', (query, kind, operationName) => {
    expect(requestFor(query)).toEqual({ query, kind, operationName });
  });

  it('is the one that graphql-js finds, whatever text surrounds it', () => {
    const noise = fc
      .array(fc.constantFrom('{', '}', '(', '"', '\\', '#', ' mutation ', '"""'))
      .map((each) => each.join(''));
    const operation = fc.tuple(fc.constantFrom('query', 'mutation', 'subscription'), noise);
    const property = fc.property(fc.array(operation, { minLength: 1, maxLength: 4 }), fc.nat(), (operations, n) => {
      const query = operations
        .map(([kind, text], i) => {
          const block = `"""${text.replaceAll('"', "'")}\\""" """`;
          return `#${text}\n${kind} Op${i}($a: T = { b: ${JSON.stringify(text)} }) { a(b: ${block}) }`;
        })
        .join('');
      const operationName = `Op${n % operations.length}`;
      expect(requestFor(query, { operationName }).kind).toBe(getOperationAST(parse(query), operationName).operation);
    });
    fc.assert(property);
  });

  it.each([
    ['query A { a } query B { b }', undefined, 'The document has several operations; choose one with operationName'],
    ['query A { a }', 'B', 'The document has no operation named B'],
    [
      'fragment F on T { a }',
      undefined,
      'The document has no query, mutation or subscription, or its brackets do not match',
    ],
    [undefined, undefined, 'The document must be a string or a DocumentNode'],
    [parse('type T { a: Int }'), undefined, 'A document to send cannot hold a ObjectTypeDefinition'],
  ])('that cannot be told is an error (%#)', (document, operationName, message) => {
    expect(requestFor(document, { operationName }).message).toBe(message);
  });
});

describe('a parsed document', () => {
  const source = `
    query Q($a: [Int!]! = [1, 2] @v, $b: In = { x: { y: null }, z: ENUM }) @op(a: 1.5e3) {
      alias: field(s: "é\\n\\"\\u0000", t: true, v: $a, block: """  indented""", lines: """
        a \\""" b
          c
      """) @skip(if: false) { ...F @d ... on T @e { a } ... { b } }
    }
    fragment F on T @f { a }`;
  const meaning = (text) =>
    visit(parse(text, { noLocation: true }), { StringValue: (node) => ({ ...node, block: false }) });

  it('is printed with its meaning whole', () => {
    expect(meaning(requestFor(parse(source)).query)).toEqual(meaning(source));
  });

  it.each([
    '{ a { b } }',
    'query ($a: Int) { a(b: $a) }',
    'query @a { b }',
    'subscription S { ...F } fragment F on S { a }',
  ])('is laid out as graphql-js does it: %s', (text) => expect(requestFor(parse(text)).query).toBe(print(parse(text))));

  it('is printed once', () => {
    const { kind, definitions } = parse('{ a }');
    let reads = 0;
    const document = { kind, definitions: [new Proxy(definitions[0], { get: (node, key) => (reads++, node[key]) })] };
    expect(requestFor(document).document).toBe(document);
    expect(reads).toBeGreaterThan(0);
    reads = 0;
    requestFor(document);
    expect(reads).toBe(0);
  });
});

describe('gql', () => {
  const inner = gql('fragment Inner on T { a }');
  const outer = gql`
    fragment Outer on T {
      ...Inner
    }
    ${inner}
  `;

  it('brings in each fragment once', () => {
    const { definitions } = gql`
      query Q {
        ...Outer
        ...Inner
      }
      ${outer}
      ${inner}
    `;
    expect(definitions.map(({ name }) => name.value)).toEqual(['Q', 'Outer', 'Inner']);
  });

  it('refuses two fragments of one name', () => {
    expect(
      () => gql`
        fragment Inner on T {
          b
        }
        ${inner}
      `,
    ).toThrow('two different fragments named Inner');
  });

  it('refuses text, which could change the query', () => {
    expect(() => gql`{ a(b: "${'") c(d: "'}") }`).toThrow('pass a value as a variable');
  });
});

it('runs the first middleware outermost, and nothing before subscribe', () => {
  const log = [];
  const logging = (name) => (next) => (request) => {
    log.push(`${name} in`);
    return next(request).pipe(map((result) => (log.push(`${name} out`), result)));
  };
  const { query$ } = createClient({ transport: () => of({ data: {} }), middleware: [logging('a'), logging('b')] });
  const result$ = query$('{ a }');
  expect(log).toEqual([]);
  observe(result$);
  expect(log).toEqual(['a in', 'b in', 'b out', 'a out']);
});

it('splits by the kind of the document, not by the method', () => {
  const named = (name) => () => of({ data: { name } });
  const { query$, subscribe$ } = createClient({ transport: split(isSubscription, named('socket'), named('http')) });
  expect(observe(query$('subscription { a }')).values).toEqual([{ data: { name: 'socket' } }]);
  expect(observe(subscribe$('mutation { a }')).values).toEqual([{ data: { name: 'http' } }]);
});

it("takes a String object, as GraphQL Code Generator's string mode makes", () => {
  const transport = jest.fn(() => of({ data: {} }));
  createClient({ transport })
    .query$(new (class extends String {})('query A { a }'))
    .subscribe();
  expect(transport).toHaveBeenCalledWith({ kind: 'query', operationName: 'A', query: 'query A { a }' });
});
