import './load-zone.js';
// A server build loads this DOM emulation, which replaces globals such as `Event`.
import '@angular/platform-server/init';
import { zoneless } from './application.js';
import { hydrate, render } from './pages.js';
import { setImmediate } from 'node:timers/promises';
import { provideHttpClient, withFetch } from '@angular/common/http';
import { inject, Injector, provideZoneChangeDetection } from '@angular/core';
import { runInInjectionContext } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { provideClientHydration } from '@angular/platform-browser';
import { buildSchema } from 'graphql';
import { httpTransport, liveState, retryWithBackoff, toData, toState, TransportConnectionError } from 'rxgql';
import { webSocketTransport, withPersistedQueries, withRetry, withSharing } from 'rxgql';
import { httpClientTransport, injectGraphQL, provideGraphQL, withHydration } from 'rxgql/angular';
import { withScalars } from 'rxgql/schema';
import { mockTransport } from 'rxgql/testing';
import { delay, map, NEVER, of, throwError } from 'rxjs';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, until } from '../support/observe.js';

const started = closingAfterEach();
const TICKS = 'subscription { tick(upTo: 0, hold: true) { id } }';
const HELLO = { hello: 'Hello, world' };

const resultOf = (doc, options?) => toSignal(injectGraphQL().query$(doc, options), { initialValue: null });
const liveHello = (injected = injectGraphQL()) =>
  liveState({
    load: () => injected.query$('{ hello }').pipe(toData()),
    changes: (options) => injected.subscribe$(TICKS, options),
    apply: (data) => data,
  });
const using = (transport, middleware = []) => [provideGraphQL(() => ({ transport, middleware }), withHydration())];
const answering = (respond) =>
  mockTransport((request, index) =>
    request.kind === 'subscription' ? NEVER : of(respond(request, index)).pipe(delay(1)),
  );

/** Renders with `respond`, and hydrates with a transport that never answers. `sent` is what the browser asked for. */
async function handOver(setUp, respond, middleware = () => []) {
  const page = await render(setUp, using(answering(respond), middleware()));
  const browser = mockTransport(() => NEVER);
  const app = await started(hydrate(page, setUp, using(browser, middleware())));
  return { ...page, ...app, onServer: page.shown, sent: browser.requests };
}

describe.each([
  ['with zone.js', provideZoneChangeDetection],
  ['zoneless', zoneless],
])('a server render %s', (_, changeDetection) => {
  it.each([
    ['httpTransport', startRouter, httpTransport],
    ['httpClientTransport', startRouter, httpClientTransport],
    ['webSocketTransport', startGraphQLWs, webSocketTransport],
  ])('hands a query and a live state over %s to the browser, which alone subscribes', async (_, start, transportTo) => {
    const { url, stats } = await started(start());
    const sent = [];
    const log = (transport) => (request) => (sent.push(request.query), transport(request));
    const providers = [
      provideHttpClient(withFetch()),
      provideGraphQL(() => ({ transport: log(transportTo({ url, closeDelay: 0 })) }), withHydration()),
    ];
    const setUp = () => [toSignal(liveHello()), resultOf('{ own: hello }')];

    const page = await render(setUp, providers, { changeDetection });
    expect(page.shown).toEqual([{ status: 'ready', data: HELLO }, { data: { own: HELLO.hello } }]);
    expect([sent.splice(0), stats.started]).toEqual([['{ hello }', '{ own: hello }'], 0]);

    const app = await started(hydrate(page, setUp, providers));
    expect(app.first).toEqual(page.shown);
    // The live state loads once more, for what changed between the render and the start of its subscription.
    await until(() => sent.length === 2 && stats.running === 1);
    await app.ref.whenStable();
    expect([sent, app.shown()]).toEqual([[TICKS, '{ hello }'], page.shown]);
  });

  it('shows the data of a live state without withHydration too', async () => {
    const transport = mockTransport(({ kind }) => (kind === 'query' ? of({ data: HELLO }).pipe(delay(1)) : NEVER), {
      autoStart: false,
    });
    const setUp = () => {
      const state = toSignal(liveHello());
      expect(transport.requests.map(({ kind }) => kind)).toEqual(['subscription', 'query']);
      return [state];
    };
    const { shown } = await render(setUp, [provideGraphQL(() => ({ transport }))], { changeDetection });
    expect(shown).toEqual([{ status: 'ready', data: HELLO }]);
  });

  it.each([
    ['retryWithBackoff', [], (client) => client.query$('{ hello }').pipe(retryWithBackoff(), toState())],
    ['withRetry', [withRetry()], (client) => client.query$('{ hello }').pipe(toState())],
    ['liveState over withRetry', [withRetry()], liveHello],
  ])('ends with the backend down under %s, and leaves the query to the browser', async (_, middleware, state$) => {
    const { url, close } = await startRouter();
    await close();
    const setUp = () => [toSignal(state$(injectGraphQL()).pipe(map(({ status }) => status)))];
    const down = provideGraphQL(
      () => ({ transport: httpTransport({ url }), middleware }),
      withHydration({ timeout: 300 }),
    );
    const page = await render(setUp, [down], { changeDetection });
    expect(page.shown).toEqual(['failed']);

    const app = await started(hydrate(page, setUp, using(answering(() => ({ data: HELLO })))));
    await until(() => app.shown()[0] === 'ready');
  });
});

describe('a relative url in a server render', () => {
  it.each([
    ['httpTransport', httpTransport],
    ['httpClientTransport', httpClientTransport],
  ])('is resolved against the page by %s', async (_, transportTo) => {
    const server = await started(startRouter());
    const { pathname, origin } = new URL(server.url);
    const graphql = provideGraphQL(() => ({ transport: transportTo({ url: pathname }) }));
    const providers = [provideHttpClient(withFetch()), graphql];
    const { shown } = await render(() => [resultOf('{ hello }')], providers, { url: `${origin}/some/page?x=1` });
    expect(shown).toEqual([{ data: HELLO }]);
  });

  it.each([
    ['http://127.0.0.1:81/a/b?secret=1', 'http://127.0.0.1:81/a/b'],
    ['https://127.0.0.1/', 'https://127.0.0.1/'],
    [undefined, undefined],
  ])('has the base of %s', async (url, baseUrl) => {
    const transport = answering(() => ({ data: HELLO }));
    await render(() => [resultOf('{ hello }')], using(transport), { url });
    expect(transport.requests[0].baseUrl).toBe(baseUrl);
  });
});

describe('what is handed over', () => {
  const echo = ({ variables }) => ({ data: { ...variables } });

  it('is keyed by document and variables, in any order of keys, and used once', async () => {
    let asked = [{ a: 1, b: 2 }, { a: 2 }];
    const setUp = () => asked.map((variables) => resultOf('{ a b }', { variables }));
    const page = await render(setUp, using(answering(echo)));

    asked = [{ a: 2 }, { a: 3 }, { b: 2, a: 1 }, { a: 2 }];
    const withOther = () => [resultOf('{ other }', { variables: { a: 2 } }), ...setUp()];
    const app = await started(hydrate(page, withOther, using(mockTransport(() => NEVER))));
    expect(app.first).toEqual([null, { data: { a: 2 } }, null, { data: { a: 1, b: 2 } }, null]);
  });

  it.each([
    ['alone', () => [], [0, 1]],
    ['under withSharing', () => [withSharing()], [0, 0]],
  ])('serves each of two components that ask the same, %s', async (_, middleware, expected) => {
    const setUp = () => [resultOf('{ n }'), resultOf('{ n }')];
    const { first, sent } = await handOver(setUp, (_, n) => ({ data: { n } }), middleware);
    expect([first.map(({ data }) => data.n), sent]).toEqual([expected, []]);
    expect(first[0]).not.toBe(first[1]);
  });

  it("passes the browser's middleware, so that withScalars makes its Dates", async () => {
    const schema = buildSchema('scalar Time type Query { after(time: Time): Time }');
    const Time = { parse: (text) => new Date(text), serialize: (date) => date.getTime() };
    const setUp = () => [resultOf('query ($time: Time) { after(time: $time) }', { variables: { time: new Date(5) } })];
    const respond = ({ variables }) => ({ data: { after: variables.time + 1 } });
    const { first } = await handOver(setUp, respond, () => [withScalars(schema, { Time })]);
    expect(first).toEqual([{ data: { after: new Date(6) } }]);
  });

  it('is there for the first frame under withPersistedQueries, after a miss on the server', async () => {
    const respond = ({ omitQuery }) =>
      omitQuery ? { errors: [{ message: 'PersistedQueryNotFound' }] } : { data: HELLO };
    const { first, sent } = await handOver(
      () => [resultOf('{ hello }')],
      respond,
      () => [withPersistedQueries()],
    );
    expect([first, sent]).toEqual([[{ data: HELLO }], []]);
  });

  it('is the whole of a deferred result, and the answer after a retry', async () => {
    const parts = [
      { data: { a: 1 }, hasNext: true },
      { incremental: [{ path: [], data: { b: 2 } }], hasNext: false },
    ];
    const lost$ = throwError(() => new TransportConnectionError('lost'));
    const transport = mockTransport((_, index) => (index ? of(...parts).pipe(delay(1)) : lost$));
    const setUp = () => [resultOf('{ a ... @defer { b } }')];
    const page = await render(setUp, using(transport, [withRetry({ initialDelay: 1 })]));
    const app = await started(hydrate(page, setUp, using(mockTransport(() => NEVER))));
    expect(app.first).toEqual([{ data: { a: 1, b: 2 }, hasNext: false }]);
  });

  it('keeps big integers', async () => {
    const big = 2n ** 70n;
    const result$ = () => injectGraphQL().query$('{ big }', { variables: { big } });
    const { first } = await handOver(() => [toSignal(result$().pipe(map(({ data }) => data.big === big)))], echo);
    expect(first).toEqual([true]);
  });

  it('stays text in the page', async () => {
    const text = '</script><script>alert(1)</script><!-- \u2028 $& é😀';
    const setUp = () => [
      toSignal(
        injectGraphQL()
          .query$('{ text }')
          .pipe(map(({ data }) => data.text === text)),
      ),
    ];
    const { html, first } = await handOver(setUp, () => ({ data: { text } }));
    expect([html.match(/<script/g).length, first]).toEqual([1, [true]]);
  });

  it('includes errors that came with data', async () => {
    const partial = { data: { a: 1, b: null }, errors: [{ message: 'No b' }] };
    expect(
      (
        await handOver(
          () => [resultOf('{ a b }')],
          () => partial,
        )
      ).first,
    ).toEqual([partial]);
  });

  it.each([
    ['a query that opts out', '{ n }', { hydrate: false }, { data: { n: 'MARK' } }],
    ['a mutation', 'mutation { n }', {}, { data: { n: 'MARK' } }],
    ['a refusal', '{ n }', {}, { data: { n: null }, errors: [{ message: 'MARK' }] }],
    ['a result with an instance of a class', '{ n }', {}, { data: { n: 'MARK', at: new Date(0) } }],
    ['a query with a file', '{ n }', { variables: { file: new Blob([]) } }, { data: { n: 'MARK' } }],
  ])('leaves out %s', async (_, doc, options, result) => {
    const { state, first, sent } = await handOver(
      () => [resultOf(doc, options)],
      () => result,
    );
    expect(state).not.toContain('MARK');
    expect([first, sent.length]).toEqual([[null], 1]);
  });

  it('holds no credential, even one that the server quotes', async () => {
    const [token, password] = ['eyJ0b2tlbiI6MTIzfQ', 'hunter2hunter2'];
    const fetch = async (_, { body }) => {
      const errors = body.includes('quote') ? [{ message: `No b for ${token}` }] : undefined;
      return Response.json({ data: { a: 'MARK' }, errors });
    };
    const transport = httpTransport({ url: 'http://127.0.0.1/', fetch, headers: { authorization: `Bearer ${token}` } });
    const setUp = () => [resultOf('{ a }', { variables: { password } }), resultOf('{ quote }')];
    const { state } = await render(setUp, using(transport));
    expect(state.match(/MARK/g)).toHaveLength(1);
    expect(state).not.toMatch(new RegExp(`${token}|${password}`));
  });

  it("is not in Angular's own transfer cache as well", async () => {
    const { url } = await started(startRouter());
    const graphql = provideGraphQL(() => ({ transport: httpClientTransport({ url, useGet: true }) }), withHydration());
    const setUp = () => [resultOf('{ hello }'), resultOf('{ own: hello }', { hydrate: false })];
    const { state } = await render(setUp, [provideClientHydration(), provideHttpClient(withFetch()), graphql]);
    expect(state.match(/Hello, world/g)).toHaveLength(1);
  });

  it("never reaches another user's page, though the renders share their providers", async () => {
    const providers = using(
      answering(({ headers }) => ({ data: { me: headers.user } })),
      [withSharing()],
    );
    const renderFor = (user) => render(() => [resultOf('{ me }', { headers: { user } })], providers);
    const pages = [...(await Promise.all([renderFor('USER-a'), renderFor('USER-b')])), await renderFor('USER-c')];
    expect(pages.map(({ html }) => html.match(/USER-./g).join())).toEqual([
      'USER-a,USER-a',
      'USER-b,USER-b',
      'USER-c,USER-c',
    ]);
  });

  it('is kept apart for two clients', async () => {
    const setUpWith = (transportOf, order) => () => {
      const parent = inject(Injector);
      const clients = ['a', 'b'].map((name) =>
        runInInjectionContext(Injector.create({ parent, providers: using(transportOf(name)) }), injectGraphQL),
      );
      return order.map((index) => toSignal(clients[index].query$('{ name }').pipe(toData())));
    };
    const page = await render(
      setUpWith((name) => answering(() => ({ data: { name } })), [0, 1]),
      [],
    );
    const app = await started(
      hydrate(
        page,
        setUpWith(() => mockTransport(() => NEVER), [1, 0]),
        [],
      ),
    );
    expect(app.first).toEqual([{ name: 'b' }, { name: 'a' }]);
  });

  it('is dropped once the application is stable', async () => {
    const page = await render(() => [resultOf('{ n }')], using(answering(() => ({ data: { n: 'stale' } }))));
    let client;
    const setUp = () => ((client = injectGraphQL()), []);
    const app = await started(hydrate(page, setUp, using(answering(() => ({ data: { n: 'fresh' } })))));
    await app.ref.whenStable();
    await setImmediate();
    expect((await collect(client.query$('{ n }'))).values).toEqual([{ data: { n: 'fresh' } }]);
  });
});

it('refuses a bad timeout, and a feature that was not called', () => {
  expect(() => withHydration({ timeout: -1 })).toThrow('The option timeout must be a number');
  expect(() => provideGraphQL(() => ({}), withHydration)).toThrow('only features, such as withHydration()');
});
