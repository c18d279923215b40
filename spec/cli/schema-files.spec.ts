import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join, sep } from 'node:path';
import { buildSchema, introspectionFromSchema } from 'graphql';
import { folder, rxgql } from './support.js';

const QUERY = 'type Query { boat: Boat }';
const BOAT = 'type Boat { id: ID }\nextend type Query { tide: Int }';
const SPLIT = { 'a.graphql': QUERY, 'b.graphql': BOAT };
const WHOLE = 'type Query {\n  boat: Boat\n  tide: Int\n}\n\ntype Boat {\n  id: ID\n}\n';
const INTROSPECTION = JSON.stringify(introspectionFromSchema(buildSchema(WHOLE)));

/** Runs a command on some paths inside a folder. Messages are shown without the folder's own path. */
async function run(root: string, paths = ['.'], ...flags: string[]) {
  const result = await rxgql(['schema', ...paths.map((path) => join(root, path)), ...flags]);
  return { ...result, stderr: result.stderr.replaceAll(root + sep, '').replaceAll(root, '.') };
}

const printed = (stdout = WHOLE) => ({ code: 0, stdout, stderr: '' });
const refused = (message: string) => ({ code: 2, stdout: '', stderr: expect.stringContaining(`rxgql: ${message}`) });

describe('a schema in several files', () => {
  it.each(['schema', 'types', 'dsl'])('gives rxgql %s the same as one file does', async (command) => {
    const root = folder(SPLIT);
    const expected = printed((await rxgql([command, '-'], WHOLE)).stdout);
    expect(await rxgql([command, root])).toEqual(expected);
    expect(await rxgql([command, join(root, 'a.graphql'), join(root, 'b.graphql')])).toEqual(expected);
  });

  it.each([
    ['in another order', ['b.graphql', 'a.graphql']],
    ['twice', ['a.graphql', 'b.graphql', 'b.graphql']],
    ['beside their folder', ['b.graphql', '.', '.']],
  ])('may be named %s', async (_, paths) => {
    expect(await run(folder(SPLIT), paths)).toEqual(printed());
  });

  it('may have a part on standard input', async () => {
    const { stdout } = await rxgql(['schema', folder({ 'b.graphql': BOAT }), '-'], QUERY);
    expect(stdout).toContain('  boat: Boat\n  tide: Int\n');
  });

  it('is read in the order of its paths, whatever the locale and the order of creation', async () => {
    const names = ['z', 'a/b', 'a', 'B', 'a-b'];
    const files = names.map((name) => [
      `${name}.gql`,
      `extend type Query { ${name.replace('/', 'In').replace('-', '_')}: Int }`,
    ]);
    const { stdout } = await run(folder(Object.fromEntries(files)));
    expect(stdout.match(/\w+(?=: Int)/g)).toEqual(['B', 'a_b', 'a', 'aInb', 'z']);
  });

  it('joins extensions of every kind, also from before the definition', async () => {
    const { stdout } = await run(
      folder({
        'a.graphql': `extend enum E { B } extend input I { b: Int } extend union U = W extend interface N { b: Int }
          extend schema { mutation: W }`,
        'b.graphql': `schema { query: R } type R { a: Int } type W { a: Int }
          enum E { A } input I { a: Int } union U = R interface N { a: Int }`,
      }),
    );
    expect(stdout.replace(/\s+/g, ' ').trim()).toBe(
      'schema { query: R mutation: W } type R { a: Int } type W { a: Int } ' +
        'enum E { A B } input I { a: Int b: Int } union U = R | W interface N { a: Int b: Int }',
    );
  });

  it('keeps the root types of each schema block', async () => {
    const files = {
      'a.gql': 'schema { query: R } type R { a: Int }',
      'b.gql': 'schema { mutation: W } type W { a: Int }',
    };
    expect((await run(folder(files))).stdout).toContain('schema {\n  query: R\n  mutation: W\n}');
  });

  it('keeps a definition that two files repeat once', async () => {
    const shared = 'scalar Day directive @live on QUERY';
    const { stdout } = await run(folder({ 'a.gql': `${shared} type Query { a: Day }`, 'b.gql': `"A day" ${shared}` }));
    expect(stdout).toBe('directive @live on QUERY\n\nscalar Day\n\ntype Query {\n  a: Day\n}\n');
  });

  it('takes an extension for a missing definition, and says so', async () => {
    const root = folder({ 'a.gql': 'extend type Query { a: Boat }', 'b.gql': '\nextend type Boat { id: ID }' });
    expect(await run(root)).toEqual({
      code: 0,
      stdout: 'type Query {\n  a: Boat\n}\n\ntype Boat {\n  id: ID\n}\n',
      stderr: 'rxgql: b.gql:2:13: No file defines Boat, so this extension is its definition\n',
    });
    expect((await run(root, ['.'], '--quiet')).stderr).toBe('');
  });

  it.each([
    ['\ntype Oar {', 'c.graphql:2:11: Syntax Error'],
    ['type Oar {\n  of: [Bot!]\n}', 'c.graphql:2:8: Unknown type: "Bot".'],
    ['type Oar { a: Int @deprecated(reason: 1) }', 'c.graphql:1:39: Argument "'],
    ['scalar Oar\nscalar Oar', 'c.graphql:2:8: The schema defines the type Oar twice (see also c.graphql:1:8)'],
    [
      'type Query { oar: ID }',
      'c.graphql:1:1: Two files disagree about the type Query; to add to a type, write extend before it (see also a.graphql:1:1)',
    ],
    ['extend type Query { tide: ID }', 'c.graphql:1:21: Two files disagree about Query.tide (see also b.graphql:2:21)'],
    ['extend input Boat { a: ID }', 'c.graphql:1:1: Two files disagree about the kind of the type Boat'],
    [INTROSPECTION, 'c.graphql is JSON, and only SDL can be joined with other files'],
    [Buffer.from('# Grüße', 'latin1'), 'c.graphql is not UTF-8 at line 1'],
  ])('names the place of mistake %#', async (text, message) => {
    expect(await run(folder({ ...SPLIT, 'c.graphql': text }))).toEqual(refused(message));
  });

  it.each([
    ['the directive @live', 'directive @live on QUERY', 'directive @live on FIELD'],
    ['the query type', 'schema { query: R }', 'extend schema { query: W }'],
  ])('cannot have two versions of %s', async (subject, a, b) => {
    expect((await run(folder({ 'a.gql': a, 'b.gql': b }))).stderr).toContain(`Two files disagree about ${subject} (`);
  });

  it('refuses a named file that is missing or empty', async () => {
    const root = folder({ ...SPLIT, 'c.graphql': '' });
    expect(await run(root, ['.', 'd.graphql'])).toEqual(refused('Cannot read d.graphql: no such file'));
    expect(await run(root, ['.', 'c.graphql'])).toEqual(refused('c.graphql is empty'));
  });
});

describe('a folder', () => {
  it('stands for the SDL files at any depth, and for nothing else', async () => {
    const root = folder({
      'a.GraphQL': QUERY,
      'boats/hull/b.graphqls': Buffer.from(`\uFEFF${BOAT}`, 'utf16le'),
      'empty.graphql': '',
      'later.gql': '# To do\n',
      'operations.gql': 'query ($a: Unknown) { tide } fragment F on Unknown { a }',
      'schema.json': INTROSPECTION,
      '.hidden.graphql': 'broken',
      '.git/a.graphql': 'broken',
      'node_modules/a/a.graphql': 'broken',
    });
    expect(await run(root)).toEqual(printed());
  });

  it('follows links, and ends a loop of them', async () => {
    const root = folder({ 'a.graphql': QUERY });
    symlinkSync(folder({ 'b.graphql': BOAT }), join(root, 'boats'));
    symlinkSync(root, join(root, 'loop'));
    expect(await run(root)).toEqual(printed());
  });

  it.each([
    [{}, '. holds no .graphql, .graphqls or .gql file'],
    [
      { 'schema.json': INTROSPECTION },
      '. holds no .graphql, .graphqls or .gql file; give any other file by its own name',
    ],
    [{ 'a.gql': '{ a }', 'b.gql': '' }, '.: The schema has no query, mutation or subscription type'],
  ])('is refused if it holds no schema (%#)', async (files, message) => {
    expect(await run(folder(files))).toEqual(refused(message));
  });
});

describe('--output', () => {
  it('is refused where the next run would read it, or where it is a part of the schema', async () => {
    const root = folder(SPLIT);
    const problem = 'would be read as a part of the schema';
    expect(await run(root, ['.'], '-o', join(root, 'all.gql'))).toEqual(refused(`--output all.gql ${problem}`));
    expect(existsSync(join(root, 'all.gql'))).toBe(false);
    for (const paths of [['.'], Object.keys(SPLIT)]) {
      expect(await run(root, paths, '-o', join(root, 'b.graphql'))).toEqual(refused(`--output b.graphql ${problem}`));
    }
    expect(readFileSync(join(root, 'b.graphql'), 'utf8')).toBe(BOAT);
  });

  it('may be any other file inside the folder', async () => {
    const root = folder(SPLIT);
    const flags = ['--json', '-o', join(root, 'schema.json')];
    expect(await run(root, ['.'], ...flags)).toEqual(printed(''));
    expect(await run(root, ['.'], ...flags, '--check')).toEqual(printed(''));
  });

  it('may be the only file that is read', async () => {
    const root = folder({ 'a.graphql': `${QUERY} ${BOAT}` });
    await run(root, ['a.graphql'], '-o', join(root, 'a.graphql'));
    expect(readFileSync(join(root, 'a.graphql'), 'utf8')).toBe(WHOLE);
  });
});

describe('an AppSync schema', () => {
  const SDL = `
    type Query @aws_api_key @aws_iam @aws_oidc @aws_lambda @aws_cognito_user_pools(cognito_groups: ["a"]) @canonical {
      a(a: AWSDate, b: AWSTime, c: AWSDateTime, d: AWSTimestamp, e: AWSEmail): AWSJSON @aws_auth(cognito_groups: ["a"])
      b(a: AWSURL, b: AWSPhone): AWSIPAddress @hidden @renamed(to: "c")
    }
    type Subscription { a: Int @aws_subscribe(mutations: ["a"]) }`;
  const TYPES = {
    AWSDate: 'string',
    AWSDateTime: 'string',
    AWSEmail: 'string',
    AWSIPAddress: 'string',
    AWSJSON: 'string',
    AWSPhone: 'string',
    AWSTime: 'string',
    AWSTimestamp: 'number',
    AWSURL: 'string',
  };
  const scalarsIn = ({ stdout }) =>
    Object.fromEntries([...stdout.matchAll(/(AWS\w+): (\w+);/g)].map((each) => each.slice(1)));

  it.each(['types', 'dsl'])('gets types for its scalars from rxgql %s, which --scalar overrides', async (command) => {
    expect(scalarsIn(await rxgql([command, '-'], SDL))).toEqual(TYPES);
    const overridden = await rxgql([command, '-', '--scalar', 'AWSDateTime=Date'], SDL);
    expect(scalarsIn(overridden)).toEqual({ ...TYPES, AWSDateTime: 'Date' });
  });

  it('may declare some of the names itself', async () => {
    const root = folder({
      'a.gql': SDL,
      'aws.gql': 'scalar AWSJSON extend scalar AWSURL @a directive @aws_iam on OBJECT',
    });
    expect(scalarsIn(await rxgql(['types', root]))).toEqual(TYPES);
  });

  it('is printed as SDL that any tool can read', async () => {
    const { stdout } = await rxgql(['schema', '-'], SDL);
    expect(Object.keys(buildSchema(stdout).getTypeMap())).toEqual(expect.arrayContaining(Object.keys(TYPES)));
  });
});
