import './load-zone.js';
import { application, zoneless } from './application.js';
import { hydrate, render } from './pages.js';
import { createEnvironmentInjector, NgZone, provideZoneChangeDetection, runInInjectionContext } from '@angular/core';
import { signal } from '@angular/core';
import { TransportConnectionError } from 'rxgql';
import { graphqlResource, injectQueryStore, provideGraphQL, withHydration, withQueryStore } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { delay, NEVER, of, Subject } from 'rxjs';
import { closingAfterEach } from '../support/closing.js';
import { until } from '../support/observe.js';

const started = closingAfterEach();
const TEXT = 'query ($id: Int) { text(id: $id) }';
const shown = ({ status, value, error }) => [status(), value()?.text, error()?.message].filter(Boolean).join(' ');

describe.each([
  ['with zone.js', provideZoneChangeDetection],
  ['zoneless', zoneless],
])('graphqlResource %s', (_, changeDetection) => {
  /** Each request waits for the test to `answer` it. */
  async function setUp(storeOptions?) {
    const answers = [];
    const user = signal('ada');
    const transport = mockTransport(() => answers[answers.push(new Subject()) - 1]);
    const providers = [
      provideGraphQL(() => ({ transport, user$: user }), withQueryStore(storeOptions, { initialDelay: 60_000 })),
    ];
    const app = await started(application(providers, changeDetection()));
    const answer = (text) => {
      const answer$ = answers.at(-1);
      answer$.next({ data: { text } });
      answer$.complete();
    };
    const resource = (...args) => app.get(NgZone).run(() => app.run(() => graphqlResource(TEXT, ...args)));
    return { ...app, answers, answer, user, resource, requests: transport.requests };
  }

  it('loads without being read, holds the application until it has its answer, and then lets it be stable', async () => {
    const { resource, requests, answer, isStable } = await setUp();
    const text = resource();
    await until(() => requests.length === 1);
    expect([shown(text), text.isLoading(), text.hasValue(), isStable()]).toEqual(['loading', true, false, false]);
    answer('a');
    expect([shown(text), text.isLoading(), text.hasValue()]).toEqual(['resolved a', false, true]);
    expect(text.snapshot()).toEqual({ status: 'resolved', value: { text: 'a' } });
    await until(isStable);
  });

  it('is idle without options, cancels the old request for new variables, and sends none for equal ones', async () => {
    const { resource, requests, answers } = await setUp();
    const variables = signal(undefined);
    const text = resource(() => variables() && { variables: variables() });
    expect([shown(text), text.reload()]).toEqual(['idle', false]);
    for (const each of [{ id: 1 }, { id: 1 }, { id: 2 }]) {
      variables.set(each);
      expect(shown(text)).toBe('loading');
    }
    expect(requests.map((request) => request.variables.id)).toEqual([1, 2]);
    expect(answers.map(({ observed }) => observed)).toEqual([false, true]);
    variables.set(undefined);
    expect([shown(text), answers[1].observed]).toEqual(['idle', false]);
  });

  it.each([
    [true, 'loading a'],
    [false, 'loading'],
  ])(
    'with keepPrevious: %s, shows "%s" for new variables, and a remembered result at once',
    async (keepPrevious, expected) => {
      const { resource, answer } = await setUp();
      const id = signal(1);
      const text = resource(() => ({ variables: { id: id() } }), { keepPrevious });
      text.value();
      answer('a');
      id.set(2);
      expect(shown(text)).toBe(expected);
      answer('b');
      id.set(1);
      expect(shown(text)).toBe('reloading a');
    },
  );

  it.each(['before', 'together with', 'after'])(
    "drops the old user's data when the user changes %s the variables",
    async (when) => {
      const { resource, answer, user } = await setUp();
      const id = signal(1);
      const text = resource(() => ({ variables: { id: id() } }), { keepPrevious: true });
      text.value();
      answer('for ada');
      if (when !== 'after') user.set('ben');
      if (when === 'before') await until(() => shown(text) === 'loading');
      id.set(2);
      expect(shown(text)).toBe(when === 'after' ? 'loading for ada' : 'loading');
      user.set('ben');
      await until(() => shown(text) === 'loading');
      answer('for ben');
      expect(shown(text)).toBe('resolved for ben');
    },
  );

  it.each([
    ['a final error', new Error('Refused'), 'Refused'],
    ['one that is being retried', new TransportConnectionError('Lost'), 'Lost'],
    ['a thrown text', 'Odd', 'Odd'],
  ])('shows %s, keeps its data, and asks again at reload()', async (_, thrown, message) => {
    const { resource, answer, answers } = await setUp({ staleAfter: Infinity });
    const text = resource();
    text.value();
    answer('a');
    expect([text.reload(), shown(text), text.reload()]).toEqual([true, 'reloading a', false]);
    answers[1].error(thrown);
    expect([shown(text), text.error() instanceof Error]).toEqual([`error a ${message}`, true]);
    expect([text.reload(), answers.length]).toEqual([true, 3]);
    answer('b');
    expect(shown(text)).toBe('resolved b');
  });

  it('shows what its function throws, and recovers', async () => {
    const { resource } = await setUp();
    const id = signal(undefined);
    const text = resource(() => ({ variables: { id: id().value } }));
    expect(text.error()).toBeInstanceOf(TypeError);
    id.set({ value: 1 });
    expect(shown(text)).toBe('loading');
  });

  it("uses its client's one store, and stops with its injector, leaving the application stable", async () => {
    const { ref, run, answer, answers, get, isStable } = await setUp();
    const injector = createEnvironmentInjector([], ref.injector);
    const text = runInInjectionContext(injector, () => graphqlResource(TEXT));
    text.value();
    answer('a');
    run(injectQueryStore).invalidate(TEXT);
    expect(shown(text)).toBe('reloading a');
    get(NgZone).run(() => injector.destroy());
    expect([answers[1].observed, text.reload()]).toEqual([false, false]);
    await until(isStable);
  });

  it('is waited for by a server render, shares nothing with another, and has its value at once when hydrating', async () => {
    let renders = 0;
    const server = mockTransport(() => of({ data: { text: `render ${++renders}` } }).pipe(delay(5)));
    const features = [withHydration(), withQueryStore({ staleAfter: Infinity })];
    const providers = (transport) => [provideGraphQL(() => ({ transport }), ...features)];
    const setUp = () => {
      const { status, value } = graphqlResource(TEXT, () => ({ variables: { id: 1 } }));
      return [status, value];
    };
    const pages = [];
    for (const count of [1, 2]) {
      pages.push(await render(setUp, providers(server), { changeDetection }));
      expect(pages.at(-1).shown).toEqual(['resolved', { text: `render ${count}` }]);
    }

    const browser = mockTransport(() => NEVER);
    const { first, ref } = await started(hydrate(pages[1], setUp, providers(browser)));
    await ref.whenStable();
    expect([first, browser.requests]).toEqual([pages[1].shown, []]);
  });
});

it('refuses bad options at once', async () => {
  const { run } = await started(application([provideGraphQL(() => ({ transport: () => NEVER }))]));
  expect(() => run(() => graphqlResource(TEXT, { variables: {} }))).toThrow('takes a function');
  expect(() => withQueryStore({ keepFor: -1 })).toThrow('keepFor');
});
