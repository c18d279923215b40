import { render } from './pages.js';
import { provideHttpClient, withFetch } from '@angular/common/http';
import { VERSION } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { retryWithBackoff, toState } from 'rxgql';
import { httpClientTransport, injectGraphQL, provideGraphQL } from 'rxgql/angular';
import { map } from 'rxjs';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';

const started = closingAfterEach();
const hasLimit = Number(VERSION.major) >= 22;

it(`a body of over 1 MiB in a server render ${hasLimit ? 'is a final error' : 'arrives'}`, async () => {
  const { url, requests } = await started(startRouter());
  const variables = { text: 'x'.repeat(1_100_000) };
  const setUp = () => {
    const result$ = injectGraphQL().query$('query ($text: String) { echo(text: $text) }', { variables });
    const state$ = result$.pipe(retryWithBackoff({ maxRetries: 1 }), toState());
    return [toSignal(state$.pipe(map(({ status, error }) => error?.message ?? status)))];
  };
  const graphql = provideGraphQL(() => ({ transport: httpClientTransport({ url }) }));
  const { shown } = await render(setUp, [provideHttpClient(withFetch()), graphql]);
  expect([shown, requests.length]).toEqual([[expect.stringMatching(hasLimit ? 'maxResponseBodySize' : 'ready')], 1]);
});
