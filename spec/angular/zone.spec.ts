import './load-zone.js';
import { application } from './application.js';
import { NgZone, provideZoneChangeDetection } from '@angular/core';
import { httpTransport, liveState, resumable, retryWithBackoff, TransportConnectionError } from 'rxgql';
import { webSocketTransport, withRetry } from 'rxgql';
import { provideGraphQL } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { of, Subject, switchMap, tap } from 'rxjs';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';
import { observe, until } from '../support/observe.js';

const started = closingAfterEach();
const HELD = 'subscription { tick(upTo: 1, hold: true) { id } }';
const LONG = { initialDelay: 600_000, maxDelay: 600_000 };

async function zoned(options) {
  const app = await started(application([provideGraphQL(() => options)], provideZoneChangeDetection()));
  const zone = app.get(NgZone);
  const heard = [];
  const note = (what) => () => heard.push(`${what} ${NgZone.isInAngularZone() ? 'inside' : 'outside'}`);
  const watch = (source$) =>
    zone.run(() => observe(source$.pipe(tap({ next: note('next'), error: note('error'), complete: note('end') }))));
  return { ...app, ...app.client(), zone, heard, note, watch };
}

describe('with zone.js', () => {
  it('a timer in the zone keeps the application unstable, which the other tests rely on', async () => {
    const { zone, isStable } = await zoned({ transport: mockTransport(() => new Subject()) });
    const timer = zone.run(() => setTimeout(() => undefined, 600_000));
    expect([zone.hasPendingMacrotasks, isStable()]).toEqual([true, false]);
    clearTimeout(timer);
  });

  describe.each([
    ['multipart', startRouter, httpTransport],
    ['WebSocket', startGraphQLWs, webSocketTransport],
  ])('over %s', (_, start, transportTo) => {
    async function connected(options = {}) {
      const server = await started(start());
      const transport = transportTo({ url: server.url, closeDelay: 600_000, ...options });
      const app = await zoned({ transport });
      await started({ close: () => (transport.close?.(), until(() => !server.wss?.clients.size)) });
      return { ...app, server };
    }

    it('is stable with a subscription open and after leaving it, and hears of it inside the zone', async () => {
      const { subscribe$, watch, note, heard, zone, isStable } = await connected();
      const seen = watch(subscribe$(HELD, { onStart: note('start') }));
      await until(() => seen.values.length && isStable());
      expect(heard).toEqual(['start inside', 'next inside']);
      zone.run(seen.unsubscribe);
      expect(zone.hasPendingMacrotasks).toBe(false);
    });

    it.each([
      ['retryWithBackoff', (source$, options) => source$.pipe(retryWithBackoff(options))],
      ['resumable', (source$, options) => resumable(() => source$, options)],
    ])('is stable while %s waits, and hears the final error inside the zone', async (_, retrying) => {
      const { subscribe$, watch, note, heard, server, isStable } = await connected();
      const wake$ = new Subject();
      let retries = 1;
      const options = { ...LONG, wake$, onRetry: note('retry'), shouldRetry: () => retries-- > 0 };
      const seen = watch(retrying(subscribe$(HELD), options));
      await until(() => seen.values.length === 1);
      server.cut();
      await until(() => wake$.observed && isStable());
      wake$.next(0);
      await until(() => seen.values.length === 2 && isStable());
      server.cut();
      await seen.done;
      expect(heard).toEqual(['next inside', 'retry inside', 'next inside', 'error inside']);
    });

    it('is stable while a live state reconnects, and hears each state inside the zone', async () => {
      const { subscribe$, watch, heard, server, isStable } = await connected();
      const source = {
        load: () => of('loaded'),
        changes: (options) => subscribe$(HELD, options),
        apply: () => 'changed',
      };
      const seen = watch(liveState(source, LONG));
      await until(() => seen.values.at(-1).data === 'changed');
      server.cut();
      await until(() => seen.values.at(-1).status === 'reconnecting' && isStable());
      expect(new Set(heard)).toEqual(new Set(['next inside']));
    });

    it('is stable when the headers come later, from inside the zone', async () => {
      const headers$ = new Subject();
      const { subscribe$, watch, zone, isStable } = await connected({ headers: () => headers$, idleTimeout: 600_000 });
      const seen = watch(subscribe$(HELD));
      await until(() => headers$.observed);
      zone.run(() => headers$.next({ authorization: 'token' }));
      await until(() => seen.values.length && isStable());
    });

    it('holds the application until a query is delivered', async () => {
      const { query$, watch, heard, ref } = await connected();
      // Not `slow`: under zone.js, graphql 17 cannot run an asynchronous resolver.
      watch(query$('{ hello }'));
      await ref.whenStable();
      expect(heard[0]).toBe('next inside');
    });
  });

  it('keeps the wait of withRetry outside, even after an error that was raised inside', async () => {
    const source = new Subject();
    const wake$ = new Subject();
    const middleware = [withRetry({ ...LONG, wake$ })];
    const { subscribe$, watch, zone } = await zoned({ transport: mockTransport(() => source), middleware });
    watch(subscribe$(HELD));
    zone.run(() => source.error(new TransportConnectionError('restarted')));
    expect([wake$.observed, zone.hasPendingMacrotasks]).toEqual([true, false]);
  });

  it('runs the transport outside when a middleware goes on inside', async () => {
    const token$ = new Subject();
    const transport = mockTransport(() => (app.note('transport')(), new Subject()));
    const middleware = [(next) => (request) => token$.pipe(switchMap(() => next(request)))];
    const app = await zoned({ transport, middleware });
    app.watch(app.subscribe$(HELD));
    app.zone.run(() => token$.next('token'));
    expect(app.heard).toEqual(['transport outside']);
  });
});
