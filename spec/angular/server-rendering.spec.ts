import './load-zone.js';
import { zoneless } from './application.js';
import { AsyncPipe } from '@angular/common';
import { provideHttpClient, withFetch } from '@angular/common/http';
import { Component, provideZoneChangeDetection } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { httpTransport, retryWithBackoff, toData, TransportConnectionError, webSocketTransport } from 'rxgql';
import { httpClientTransport, injectGraphQL, provideGraphQL } from 'rxgql/angular';
import { defer, throwError } from 'rxjs';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';
import { until } from '../support/observe.js';

const started = closingAfterEach();

const Page = Component({
  selector: 'test-page',
  imports: [AsyncPipe],
  template: '[{{ (hello$ | async)?.hello }}|{{ (silent$ | async)?.tick }}]',
})(
  class {
    client = injectGraphQL();
    hello$ = this.client.query$('{ hello }').pipe(retryWithBackoff({ initialDelay: 50 }), toData());
    silent$ = this.client.subscribe$('subscription { tick(upTo: 0, hold: true) { id } }').pipe(toData());
  },
);

/** Fails the first query, so that rendering must wait through a retry. */
function failingOnce(next) {
  let failures = 1;
  return (request) =>
    defer(() =>
      request.kind === 'query' && failures-- > 0
        ? throwError(() => new TransportConnectionError('down'))
        : next(request),
    );
}

describe.each([
  ['with zone.js', provideZoneChangeDetection],
  ['zoneless', zoneless],
])('server rendering %s', (_, changeDetection) => {
  it.each([
    ['httpTransport', startRouter, httpTransport],
    ['httpClientTransport', startRouter, httpClientTransport],
    ['webSocketTransport', startGraphQLWs, webSocketTransport],
  ])('waits for a retried query and not for a subscription, over %s', async (_, start, transportTo) => {
    const { url, stats, wss } = await started(start());
    const providers = [
      changeDetection(),
      provideServerRendering(),
      provideHttpClient(withFetch()),
      provideGraphQL(() => ({ transport: transportTo({ url, closeDelay: 0 }), middleware: [failingOnce] })),
    ];
    const html = await renderApplication((context) => bootstrapApplication(Page, { providers }, context), {
      document: '<test-page></test-page>',
    });
    expect(html).toContain('[Hello, world|]');
    await until(() => stats.started === 1 && stats.running === 0 && !wss?.clients.size);
  });
});
