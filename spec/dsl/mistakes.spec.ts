import { buildSchema } from 'graphql';
import { dslFragment, dslGql, dslMutation, dslQuery, dslSchema, dslSubscription } from 'rxgql/dsl';
import { ds } from './setup.js';

const { Character, Human, Query, Starship, Subscription } = ds;
const query = (...fields) => dslGql(dslQuery(...fields));
const hero = (...fields) => query(Query.hero.select(...fields));
const fragment = (name: string) => dslFragment(name).on(Character).select(Character.id);
const changed = () => Subscription.heroChanged.select(Character.id);
const other = dslSchema(
  buildSchema(`interface Pet { mate(n: Int! = 1): Pet } type Cat implements Pet { mate(n: Int!): Cat }
    type Dog implements Pet { mate(n: Int! = 1): Dog } type Query { cat: Cat, dog: Dog }`),
);

it.each([
  ['dslSchema: expected a GraphQLSchema, not a string', () => dslSchema('type Query { a: Int }')],
  ['ds.Charcter: unknown type. Did you mean "Character"?', () => ds.Charcter],
  ['ds.Episode: Episode has no fields to select', () => ds.Episode],
  ['Human.homeplanet: unknown field. Did you mean "homePlanet"?', () => Human.homeplanet],
  ['Human.home-planet: unknown field. Did you mean "homePlanet"?', () => Human['home-planet']],
  ['Human.__typname: unknown field. Did you mean "__typename"?', () => Human.__typname],
  ['Query.hero: the arguments go in one object', () => Query.hero({}, { episode: 'JEDI' })],
  ['Query.name: unknown field', () => Query.name],
  [
    "SearchResult.name: a union has no fields. Use ds('...').on() with one of: Human, Droid, Starship.",
    () => ds.SearchResult.name,
  ],
  ['Query.hero(episode): the argument is already set', () => Query.hero({ episode: 'JEDI' })({ episode: 'EMPIRE' })],

  [
    'Query.hero: Starship.name cannot be selected on Character. Use ds.Character.name.',
    () => Query.hero.select(Starship.name),
  ],
  [
    "Human.mass cannot be selected on Character. Use ds('...').on(ds.Human).select(ds.Human.mass).",
    () => Query.hero.select({ kg: Human.mass }),
  ],
  ['Character.id cannot be selected on SearchResult', () => Query.search.select(Character.id)],
  [
    'query > Query.hero > ...: Starship.length cannot be selected on Character',
    () => hero(ds('...').select(Starship.length)),
  ],
  ['fragment F: Human.mass cannot be selected on Droid', () => dslFragment('F').select(Human.mass).on(ds.Droid)],
  ['... on Starship can never apply, as no Character is a Starship', () => Query.hero.select(ds('...').on(Starship))],
  ['...F can never apply', () => Query.hero.select(dslFragment('F').on(Starship))],
  ['on() takes a type, as in on(ds.Name), not a string', () => ds('...').on('Human')],
  ['mutation: Query.echo cannot be selected on Mutation', () => dslMutation(Query.echo)],
  ['the schema has no mutation type', () => dslMutation(other.Query.cat)],
  ['Query.cat comes from another schema', () => dslQuery(Query.echo, other.Query.cat)],
  ['@skip comes from another schema', () => query(Query.echo.directives(other('@skip')({ if: true })))],
  ['query B comes from another schema', () => dslGql({ A: dslQuery(Query.echo), B: dslQuery(other('__typename')) })],
  [
    'no Dog is a Cat',
    () => query(other.Query.dog.select(other.Pet.mate.select(other('...').on(other.Cat).select(other('__typename'))))),
  ],
  [
    'the argument "n: Int!" is required',
    () => query(other.Query.cat.select(other.Pet.mate.select(other('__typename')))),
  ],

  ['Character.name: String! has no fields, so it takes no selection', () => Character.name.select(ds('__typename'))],
  ['query > Query.hero > Character.friends: a selection on Character is missing', () => hero(Character.friends)],
  ['... on Human: a selection on Human is missing', () => hero(ds('...').on(Human))],
  ['...F: a selection on Human is missing', () => hero(dslFragment('F').on(Human))],
  ['query: a selection is missing', () => query()],
  [
    'query > Query.human: the argument "id: ID!" is required',
    () => query(Query.human({ id: undefined }).select(Human.id)),
  ],
  ['expected a field, a fragment or an object of aliased fields, not a string', () => Query.hero.select('name')],
  ['not undefined', () => Query.hero.select(undefined)],
  ['not an array', () => Query.hero.select([Character.id])],
  ['not Character (a DslType)', () => Query.hero.select(Character)],
  ['the alias a needs a field, not fragment F (a DslFragment)', () => Query.hero.select({ a: fragment('F') })],

  ['__schema can be selected only on the query type, not on Character', () => Query.hero.select(ds('__schema'))],
  ['__type can be selected only on the query type, not on Mutation', () => dslMutation(ds('__type'))],
  ['Human.__schema: __schema can be selected only on the query type', () => Human.__schema],
  ['__type: the argument "name: String!" is required', () => query(ds('__type').select(ds.__Type.name))],
  ['__typename cannot be the root field of a subscription', () => dslSubscription(ds('__typename'))],
  [
    '__typename cannot be the root field of a subscription',
    () => dslGql(dslSubscription(ds('...').select(ds('__typename')))),
  ],
  [
    'a subscription has one root field, not heroChanged and again',
    () => dslGql(dslSubscription(changed(), dslFragment('F').on(Subscription).select({ again: changed() }))),
  ],
  [
    '@skip cannot be used at the root of a subscription',
    () => dslGql(dslSubscription(changed().directives(ds('@skip')({ if: false })))),
  ],

  ['query > Query.hero > ...F: the fragment has no type', () => hero(dslFragment('F').select(Character.id))],
  ['query > ...F: the fragment has no type', () => query(dslFragment('F'))],
  ['two fragments are named F', () => hero(fragment('F'), fragment('F').select(Character.name))],
  ['two fragments are named F', () => dslGql(fragment('F'), dslQuery(Query.hero.select(fragment('F'))))],
  [
    '...A > ...B > Character.friends > ...A: fragment A is selected inside itself, which is a cycle',
    () => {
      const a = fragment('A');
      hero(a.select(fragment('B').select(Character.friends.select(a))));
    },
  ],
  [
    'Character.friends is selected inside itself',
    () => {
      const { friends } = Character;
      hero(friends.select(friends).clone());
    },
  ],
  [
    'the same Character.id is selected twice, as b. Use clone() for each alias.',
    () => {
      const { id } = Character;
      hero(id.alias('a'), id.alias('b'));
    },
  ],
  [
    'Fields "echo" conflict because they have differing arguments',
    () => query(Query.echo({ int: 1 }), Query.echo({ int: 2 })),
  ],
  [
    'Fields "id" conflict because "name" and "id" are different fields',
    () => hero({ id: Character.name }, fragment('F')),
  ],

  ['a document needs an operation or a fragment', () => dslGql()],
  ['not Query.echo (a DslField). Fields go inside dslQuery', () => dslGql(Query.echo)],
  ['A must be an operation, not fragment F', () => dslGql({ A: fragment('F') })],
  ['each of several operations needs a name', () => dslGql(dslQuery(Query.echo), { B: dslQuery(Query.echo) })],
  ['two operations are named A', () => dslGql({ A: dslQuery(Query.echo) }, { A: dslQuery(Query.echo) })],
  ['does not allow a fragment to be named "on"', () => dslFragment('on')],
])('throws %s', (message, act) => {
  expect(act).toThrow(message);
});

it.each(['', '1a', 'a b', 'a\n', 'é', 'a: id b'])('refuses the name %j wherever a name goes', (name) => {
  for (const act of [
    () => Query.echo.alias(name),
    () => dslQuery({ [name]: Query.echo }),
    () => dslFragment(name),
    () => fragment('F').clone(name),
    () => dslGql({ [name]: dslQuery(Query.echo) }),
  ]) {
    expect(act).toThrow('must be a GraphQL name');
  }
});

it('leaves a node as it was when a call throws', () => {
  const field = Query.hero;
  expect(() => field.select(Character.id, Starship.id)).toThrow();
  expect(() => field.directives(ds('@field'), ds('@query'))).toThrow();
  expect(() => field({ episode: 'JEDI', other: 1 })).toThrow();
  expect(String(field)).toBe('hero');
});

it('takes deep selections, and refuses absurd ones by name', () => {
  const nest = (depth: number) =>
    Array.from({ length: depth }).reduce((inner) => Character.friends.select(inner), Character.id);
  expect(String(hero(nest(490))).match(/friends/g)).toHaveLength(490);
  expect(() => hero(nest(20_000))).toThrow('more than 500 levels deep');
});
