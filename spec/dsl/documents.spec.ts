import { buildSchema, execute, GraphQLSchema, parse, print, subscribe } from 'graphql';
import { createClient, gql } from 'rxgql';
import { dslFragment, dslGql, dslMutation, dslQuery, dslSchema, dslSubscription, dslVariables } from 'rxgql/dsl';
import { defer, from, mergeMap } from 'rxjs';
import { collect } from '../support/observe.js';
import { ds, expectDocument, schema } from './setup.js';

describe('a document', () => {
  it('has operations, fragments, aliases, variables and directives', () => {
    const vars = dslVariables('episode', 'brief');
    const info = dslFragment('Info').on(ds.Character).select(ds.Character.name, ds.Character.appearsIn);
    const doc = dslGql({
      Hero: dslQuery(
        ds.Query.hero({ episode: vars.episode.default('JEDI') }).select(
          ds('__typename'),
          { heroId: ds.Character.id },
          info.spread().directives(ds('@skip')({ if: vars.brief })),
          ds('...').on(ds.Human).select(ds.Human.homePlanet),
        ),
      ).directives(ds('@query')),
    });
    expectDocument(
      doc,
      `query Hero($episode: Episode = JEDI, $brief: Boolean!) @query {
        hero(episode: $episode) { __typename heroId: id ...Info @skip(if: $brief) ... on Human { homePlanet } }
      }
      fragment Info on Character { name appearsIn }`,
    );
  });

  it('can be built in sequence, in any order', () => {
    const query = dslQuery();
    const hero = ds.Query.hero;
    const friends = ds.Character.friends;
    query.select(hero);
    hero.select(ds.Character.name);
    hero.select(friends);
    friends.select(ds.Character.id);
    friends.args({ first: 2 });
    hero.alias('star');
    expectDocument(dslGql(query), '{ star: hero { name friends(first: 2) { id } } }');
  });

  it('aliases by object without changing the field', () => {
    const echo = ds.Query.echo({ int: 1 });
    expectDocument(dslGql(dslQuery({ a: echo, b: echo }, echo)), '{ a: echo(int: 1) b: echo(int: 1) echo(int: 1) }');
  });

  it('holds several operations, each with its own variables', () => {
    const vars = dslVariables();
    const stars = dslFragment('Stars').on(ds.Review).select(ds.Review.stars);
    expectDocument(
      dslGql(
        { Rate: dslMutation(ds.Mutation.createReview({ episode: vars.e, review: { stars: vars.n } }).select(stars)) },
        {
          Watch: dslSubscription(ds.Subscription.reviewAdded({ episode: vars.e }).select(stars)),
          Echo: dslQuery(ds.Query.echo),
        },
      ),
      `mutation Rate($e: Episode!, $n: Int!) { createReview(episode: $e, review: { stars: $n }) { ...Stars } }
      subscription Watch($e: Episode) { reviewAdded(episode: $e) { ...Stars } }
      query Echo { echo }
      fragment Stars on Review { stars }`,
    );
  });

  it('keeps listed fragments in place, and adds the others in order of first use', () => {
    const [a, b, c] = ['A', 'B', 'C'].map((name) => dslFragment(name).on(ds.Character).select(ds.Character.id));
    c.select(a);
    expectDocument(
      dslGql(b, dslQuery(ds.Query.hero.select(c, b, a)), b),
      `fragment B on Character { id } { hero { ...C ...B ...A } }
      fragment C on Character { id ...A } fragment A on Character { id }`,
    );
  });

  it('of fragments alone can be interpolated into gql', () => {
    const name = dslGql(dslFragment('Name').select(ds.Character.name).on(ds.Character));
    expectDocument(
      gql`
        {
          hero {
            ...Name
          }
        }
        ${name}
      `,
      '{ hero { ...Name } } fragment Name on Character { name }',
    );
  });

  it('takes inline fragments without a condition, unions, and the fields of an interface', () => {
    expectDocument(
      dslGql(
        dslQuery(
          ds('...').select(ds.Query.human({ id: 1 }).select(ds.Character.name)),
          ds.Query.search({ text: '' }).select(
            ds.SearchResult.__typename,
            ds('...').on(ds.Character).select(ds.Character.id),
          ),
        ),
      ),
      '{ ... { human(id: 1) { name } } search(text: "") { __typename ... on Character { id } } }',
    );
  });

  it('takes meta-fields', () => {
    expectDocument(
      dslGql({
        A: dslQuery(
          ds('__typename').alias('root'),
          ds('__schema').select(ds.__Schema.types.select(ds.__Type.name)),
          ds.Query.__type({ name: 'Human' }).select(ds.__Type.kind),
        ),
        B: dslMutation(ds('__typename')),
      }),
      'query A { root: __typename __schema { types { name } } __type(name: "Human") { kind } } mutation B { __typename }',
    );
  });

  it('finds root types with other names', () => {
    const other = buildSchema(`schema { query: Read, mutation: Write, subscription: Watch }
      type Read { a: Int, decoy: Query } type Write { b: Int } type Watch { c: Int } type Query { d: Int }`);
    const { Read, Write, Watch, Query } = dslSchema(other);
    expectDocument(
      dslGql({ A: dslQuery(Read.a), B: dslMutation(Write.b), C: dslSubscription(Watch.c) }),
      'query A { a } mutation B { b } subscription C { c }',
      other,
    );
    expect(() => dslQuery(Query.d)).toThrow('Query.d cannot be selected on Read');
  });

  it('never changes once it is finished', () => {
    const { ids } = dslVariables();
    const list = ['1'];
    const tag = ds('@tag')({ name: 'a' });
    const fragment = dslFragment('F').on(ds.Character).select(ds.Character.id);
    const field = ds.Query.characters({ ids: ids.default(list) }).select(fragment);
    const query = dslQuery(field);
    const doc = dslGql(query);
    const before = JSON.stringify(doc);

    list.push('2');
    ids.default(null).directives(tag);
    fragment.select(ds.Character.name).directives(tag);
    field.alias('all').select(ds.Character.name).directives(tag);
    query.select(ds.Query.echo).directives(tag);

    expect(JSON.stringify(dslGql(query))).not.toBe(before);
    expect(JSON.stringify(doc)).toBe(before);
  });

  it('goes straight into a client', async () => {
    const rootValue = {
      async *reviewAdded({ episode }) {
        yield* [1, 2].map((stars) => ({ reviewAdded: { stars, commentary: episode } }));
      },
      echo: ({ text }) => text,
    };
    // graphql 17 executes a schema with @defer only through its experimental functions.
    const served = new GraphQLSchema({ ...schema.toConfig(), directives: undefined });
    const { query$, subscribe$ } = createClient({
      transport: ({ kind, query, variables }) => {
        const args = { schema: served, document: parse(query), rootValue, variableValues: variables };
        if (kind !== 'subscription') return defer(async () => execute(args));
        return defer(async () => subscribe(args)).pipe(mergeMap((results) => from(results as AsyncIterable<object>)));
      },
    });
    const { episode } = dslVariables('episode');
    const reviews = dslGql(
      dslSubscription(ds.Subscription.reviewAdded({ episode }).select(ds.Review.stars, { on: ds.Review.commentary })),
    );

    expect((await collect(query$(dslGql(dslQuery(ds.Query.echo({ text: 'hi' })))))).values).toEqual([
      { data: { echo: 'hi' } },
    ]);
    expect((await collect(subscribe$(reviews, { variables: { episode: 'JEDI' } }))).values).toEqual(
      [1, 2].map((stars) => ({ data: { reviewAdded: { stars, on: 'JEDI' } } })),
    );
    expect(print(parse(String(reviews)))).toBe(print(reviews));
  });
});
