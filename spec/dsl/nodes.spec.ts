import { inspect } from 'node:util';
import { buildSchema } from 'graphql';
import { dslFragment, dslGql, dslQuery, dslSchema, dslVariables } from 'rxgql/dsl';
import { firstValueFrom, of } from 'rxjs';
import { ds, expectDocument } from './setup.js';

const oneLine = (node: unknown) => String(node).replace(/\s+/g, ' ');

describe('a node', () => {
  it('is fresh on each read of a field, and on each spread', () => {
    ds.Query.hero.alias('a');
    expect(String(ds.Query.hero)).toBe('hero');
    const fragment = dslFragment('F');
    fragment.spread().directives(ds('@fragmentSpread'));
    expect(String(fragment.spread())).toBe('...F');
  });

  it('is returned by each method that changes it', () => {
    const [field, inline, directive, { x }] = [ds.Query.hero, ds('...'), ds('@skip'), dslVariables()];
    for (const same of [field({ episode: 'JEDI' }), field.alias('a'), field.select(inline), field.directives()]) {
      expect(same).toBe(field);
    }
    expect(inline.on(ds.Human)).toBe(inline);
    expect(directive.args({ if: true })).toBe(directive);
    expect(x.default(1)).toBe(x);
  });

  it('is forked by clone, with all that it holds', () => {
    const friends = ds.Character.friends.select(ds.Character.id);
    const defer = ds('@defer');
    const hero = ds.Query.hero.select(ds('...').select(friends).directives(defer));
    const copy = hero.clone().args({ episode: 'JEDI' }).alias('copy');
    friends.select(ds.Character.name);
    defer({ label: 'a' });
    expect(oneLine(hero)).toBe('hero { ... @defer(label: "a") { friends { id name } } }');
    expect(oneLine(copy)).toBe('copy: hero(episode: JEDI) { ... @defer { friends { id } } }');
  });

  it('of any kind can be cloned', () => {
    const tag = ds('@tag');
    const fragment = dslFragment('F').on(ds.Human).select(ds.Human.id);
    const { x } = dslVariables();
    for (const node of [fragment, fragment.spread(), ds('...'), dslQuery(ds.Query.echo)]) {
      const before = String(node);
      expect(String(node.clone().directives(tag.clone()({ name: 'a' })))).toContain('@tag(name: "a")');
      expect(String(node)).toBe(before);
    }
    expect(oneLine(fragment.clone('G'))).toBe('fragment G on Human { id }');
    x.clone().default(1);
    expectDocument(dslGql(dslQuery(ds.Query.echo({ int: x }))), 'query ($x: Int) { echo(int: $x) }');
  });

  const { x } = dslVariables();
  const loop = ds.Character.friends;
  it.each([
    ['DslSchema', ds],
    ['Human', ds.Human],
    ['DslVariables(a, b)', dslVariables('a', 'b')],
    ['$x', x],
    ['@skip(if: $x)', ds('@skip')({ if: x })],
    [
      'a: human(id: "1") @field { id }',
      ds.Query.human({ id: '1' }).alias('a').directives(ds('@field')).select(ds.Human.id),
    ],
    ['... on Human { id }', ds('...').on(ds.Human).select(ds.Human.id)],
    ['fragment F on ?', dslFragment('F')],
    ['query ($x: Int) { echo(int: $x) }', dslQuery(ds.Query.echo({ int: x }))],
    ['{ human }', dslQuery(ds.Query.human)],
    ['friends { friends }', loop.select(loop)],
  ])('reads as %s', (text, node) => {
    expect(oneLine(node)).toBe(text);
    expect(oneLine(inspect(node))).toBe(text);
  });
});

describe('awkward names', () => {
  const names = 'name length select then args call prototype constructor toString toJSON arguments caller'.split(' ');
  const schema = buildSchema(`
    type Query { ${names.map((name) => `${name}(${name}: Int): ${name}`).join(' ')} }
    ${names.map((name) => `type ${name} { ${name}: Int }`).join(' ')}`);
  const awkward = dslSchema(schema);

  it.each(names)('%s works as a type, a field, an argument, an alias and a variable', (name) => {
    const field = awkward.Query[name]({ [name]: dslVariables()[name] }).select(awkward[name][name]);
    expectDocument(
      dslGql({ [name]: dslQuery({ [name]: field }, { bare: awkward.Query[name]({}).select(awkward[name][name]) }) }),
      `query ${name}($${name}: Int) { ${name}: ${name}(${name}: $${name}) { ${name} } bare: ${name} { ${name} } }`,
      schema,
    );
    expect(String(awkward[name])).toBe(name);
  });

  it('do not stop a schema, a type, a field or variables from being awaited, emitted or logged', async () => {
    for (const value of [ds, ds.Query, ds.Query.hero, awkward, awkward.Query, dslVariables(), dslVariables('a')]) {
      expect((await value) === value).toBe(true);
      expect((await firstValueFrom(of(value))) === value).toBe(true);
      expect(inspect({ value })).toContain(String(value));
    }
    expect(String(awkward.Query.then)).toBe('then');
    expect(JSON.stringify({ ds, type: ds.Query, vars: dslVariables('a') })).toBe('{"type":{},"vars":{}}');
  });

  it('can be looked for with in', () => {
    expect(['Human' in ds, 'Ewok' in ds, 'mass' in ds.Human, 'mass' in ds.Droid]).toEqual([true, false, true, false]);
  });
});
