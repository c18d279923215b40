import { Kind, parse, versionInfo, visit } from 'graphql';
import { createClient, gql } from 'rxgql';
import { loadSchema, localTransport, withScalars, withValidation } from 'rxgql/schema';
import { firstValueFrom } from 'rxjs';
import { findOperation } from '../../lib/core/document.js';
import { print } from '../../lib/core/print.js';
import { encodeLoneOperation } from '../../lib/transports/socket/lone-operation.js';

const itOn17 = versionInfo.major >= 17 ? it : it.skip;

const SIZED = `subscription ($n: Int) {
  ...Sized(size: $n, crop: {at: [1, 2]}) @a
}

fragment Sized($size: Int! = 3 @b, $crop: Crop = {at: []}) on Subscription @c {
  up(size: $size)
}`;

describe('fragment arguments', () => {
  it('are printed', () => {
    // graphql 16 cannot parse them, so they are made from a field's arguments.
    const document = visit(parse('{ Sized(size: $n, crop: {at: [1, 2]}) @a }'), {
      Field: { leave: (node) => ({ ...node, kind: Kind.FRAGMENT_SPREAD }) },
      Argument: { leave: (node) => ({ ...node, kind: 'FragmentArgument' }) },
    });
    expect(print(document)).toBe('{\n  ...Sized(size: $n, crop: {at: [1, 2]}) @a\n}');
  });

  it('keep their definitions', () => {
    const [, fragment] = SIZED.split('\n\n');
    const options = { allowLegacyFragmentVariables: true, experimentalFragmentArguments: true };
    expect(print(parse(fragment, options))).toBe(fragment);
  });

  it('do not hide the operation', () => {
    expect(findOperation(SIZED.split('\n\n').reverse().join('\n'))).toMatchObject({ kind: 'subscription' });
  });

  itOn17('survive parsing and printing', () => {
    expect(print(gql(SIZED))).toBe(SIZED);
  });

  itOn17('do not keep an operation from being cut out for Phoenix and AppSync', () => {
    const chosen = SIZED.replace('subscription ', 'subscription Up');
    const request = { kind: 'subscription', operationName: 'Up', query: `query Other { a } ${chosen}` };
    expect(JSON.parse(encodeLoneOperation(request, 'AppSync')).query).toBe(chosen);
  });

  itOn17('pass through rxgql/schema', async () => {
    const schema = loadSchema('type Query { up(size: Int): Int }');
    const transport = localTransport({ schema, rootValue: { up: ({ size }) => size } });
    const { query$ } = createClient({ transport, middleware: [withScalars(schema, {}), withValidation(schema)] });
    const result$ = query$('{ ...Sized(size: 3) } fragment Sized($size: Int) on Query { up(size: $size) }');
    expect(await firstValueFrom(result$)).toEqual({ data: { up: 3 } });
  });
});

describe('descriptions', () => {
  const DESCRIBED = `"""A mutation { of \\""" sorts""" query Q("the size (" $a: Int) { ...F }
    "query Other {" fragment F on Query { up(size: $a) }`;

  it('are left out of a parsed document, so that older servers accept it', () => {
    expect(print(parse(DESCRIBED))).toBe('query Q($a: Int) {\n  ...F\n}\n\nfragment F on Query {\n  up(size: $a)\n}');
  });

  it('are not taken for a part of the operation in text', () => {
    expect(findOperation(DESCRIBED)).toMatchObject({ kind: 'query', operationName: 'Q', query: DESCRIBED });
  });
});

itOn17('prints an empty selection set', () => {
  const document = parse('{ a {} }', { noLocation: true });
  expect(parse(print(document), { noLocation: true })).toEqual(document);
});
