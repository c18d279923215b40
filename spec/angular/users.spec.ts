import './load-zone.js';
import { application } from './application.js';
import { hydrate, render } from './pages.js';
import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { NgZone, provideZoneChangeDetection, signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { httpTransport, toData, toState } from 'rxgql';
import { httpClientTransport, injectGraphQL, provideGraphQL, withHydration } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { BehaviorSubject, delay, NEVER, of, Subject, switchMap, tap } from 'rxjs';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe } from '../support/observe.js';

const started = closingAfterEach();
const me = () => [toSignal(injectGraphQL().query$('{ me }').pipe(toData(), toState()))];
const hydrating = (transport, user$, options?) => [
  provideGraphQL(() => ({ transport, user$ }), withHydration(options)),
];
const answering = () => mockTransport(() => of({ data: { me: 'rendered' } }).pipe(delay(1)));

describe('a page that was rendered for', () => {
  it.each([
    ['user-4711', 'user-4711', 'ready'],
    [null, null, 'ready'],
    [null, 'user-4711', 'loading'],
    ['user-4711', 'user-4712', 'loading'],
    ['user-4711', null, 'loading'],
  ])('%s is, in the first frame for %s, %s', async (onServer, inBrowser, status) => {
    const page = await render(me, hydrating(answering(), signal(onServer)));
    const transport = mockTransport(() => NEVER);
    const { first } = await started(hydrate(page, me, hydrating(transport, signal(inBrowser))));
    expect([first[0].status, transport.requests.length]).toEqual([status, status === 'ready' ? 0 : 1]);
    expect(page.html).not.toContain('4711');
  });
});

it('a render waits for the first user, up to its timeout', async () => {
  const late = await render(me, hydrating(answering(), of('ada').pipe(delay(20))));
  expect(late.shown).toEqual([{ status: 'ready', data: { me: 'rendered' } }]);
  const never = await render(me, hydrating(answering(), NEVER, { timeout: 20 }));
  expect(never.shown).toMatchObject([{ status: 'failed', error: { option: 'timeout', retryable: false } }]);
});

describe('a signal, which Angular reports late,', () => {
  it("is read just before sending, so that one user's mutation does not leave with the next one's token", async () => {
    const user = signal('ada');
    const token$ = new Subject();
    const fetch = jest.fn();
    const transport = httpTransport({ url: '/', fetch, headers: () => token$ });
    const app = await started(application([provideGraphQL(() => ({ transport, user$: user }))]));
    const outcome = collect(app.client().mutate$('mutation { n }'));
    user.set('ben');
    token$.next({ authorization: 'ben' });
    expect([(await outcome).error.name, fetch.mock.calls]).toEqual(['UserChangedError', []]);
  });

  it('is read before a result is delivered, and when an operation begins', async () => {
    const user = signal('ada');
    const events$ = new Subject();
    const app = await started(application([provideGraphQL(() => ({ transport: () => events$, user$: user }))]));
    const adas = observe(app.client().subscribe$('subscription { n }'));
    user.set('ben');
    events$.next({ data: { n: 1 } });
    user.set('cy');
    const cys = observe(app.client().subscribe$('subscription { n }'));
    await adas.done;
    await app.ref.whenStable();
    events$.next({ data: { n: 2 } });
    expect([adas.values, cys.values, cys.error]).toEqual([[], [{ data: { n: 2 } }], undefined]);
  });

  it('ends a quiet subscription by itself, inside the zone', async () => {
    const user = signal('ada');
    const providers = [provideGraphQL(() => ({ transport: () => NEVER, user$: user }))];
    const app = await started(application(providers, provideZoneChangeDetection()));
    const zones = [];
    const seen = observe(
      app
        .client()
        .subscribe$('subscription { n }')
        .pipe(tap({ error: () => zones.push(NgZone.isInAngularZone()) })),
    );
    app.get(NgZone).run(() => user.set(null));
    await seen.done;
    expect([seen.error.name, zones]).toEqual(['UserChangedError', [true]]);
  });
});

it('lets go of user$ with its injector', async () => {
  const user$ = new BehaviorSubject('ada');
  const app = await application([provideGraphQL(() => ({ transport: () => NEVER, user$ }))]);
  app.client();
  const wasObserved = user$.observed;
  app.close();
  expect([wasObserved, user$.observed]).toEqual([true, false]);
});

it('does not send a mutation that an interceptor was holding when the user changed', async () => {
  const { url, requests } = await started(startScripted(json({ data: { n: 1 } })));
  const user$ = new BehaviorSubject('ada');
  const token$ = new Subject<void>();
  const http = provideHttpClient(
    withFetch(),
    withInterceptors([(request, next) => token$.pipe(switchMap(() => next(request)))]),
  );
  const app = await started(
    application([http, provideGraphQL(() => ({ transport: httpClientTransport({ url }), user$ }))]),
  );
  const outcome = collect(app.client().mutate$('mutation { n }'));
  const wasHeld = token$.observed;
  user$.next('ben');
  expect([wasHeld, token$.observed, (await outcome).error.name, requests]).toEqual([
    true,
    false,
    'UserChangedError',
    [],
  ]);
});
