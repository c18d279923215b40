// Renders a page as a server does, and starts it again as a browser would. Real browsers are in examples/angular.
import { zoneless } from './application.js';
import { Component, makeStateKey, PLATFORM_ID, TransferState } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { INITIAL_CONFIG, platformServer, provideServerRendering, renderApplication } from '@angular/platform-server';

const DOCUMENT = '<test-page></test-page>';

/** A component that shows each signal that `setUp` returns, as JSON. */
const pageOf = (setUp) =>
  Component({ selector: 'test-page', template: '{{ text() }}' })(
    class {
      signals = setUp();
      text = () => JSON.stringify(this.signals.map((signal) => signal()));
    },
  );

/** What `TransferState` holds in a browser that has loaded `json`. */
function transferStateOf(json) {
  const state = new TransferState();
  for (const [key, value] of Object.entries(JSON.parse(json))) state.set(makeStateKey(key), value);
  return state;
}

export const asBrowser = (json) => [
  { provide: PLATFORM_ID, useValue: 'browser' },
  { provide: TransferState, useValue: transferStateOf(json) },
];

export async function render(setUp, providers, { url, changeDetection = zoneless } = {}) {
  const config = { providers: [changeDetection(), provideServerRendering(), ...providers] };
  const bootstrap = (context) => bootstrapApplication(pageOf(setUp), config, context);
  const html = await renderApplication(bootstrap, { document: DOCUMENT, url, allowedHosts: ['127.0.0.1'] });
  const [, text] = /<test-page[^>]*>(.*?)<\/test-page>/s.exec(html);
  const [, state = '{}'] = /<script id="ng-state"[^>]*>(.*?)<\/script>/s.exec(html) ?? [];
  return { html, state, shown: JSON.parse(text) };
}

/** `first` is what the signals held when the component had just been made: the browser's first frame. */
export async function hydrate({ state }, setUp, providers) {
  const platformRef = platformServer([{ provide: INITIAL_CONFIG, useValue: { document: DOCUMENT } }]);
  let signals, first;
  const shown = () => signals.map((signal) => signal());
  const page = pageOf(() => {
    signals = setUp();
    first = shown();
    return [];
  });
  const config = {
    providers: [zoneless(), provideServerRendering(), ...providers, asBrowser(state)],
  };
  const ref = await bootstrapApplication(page, config, { platformRef });
  return { ref, first, shown, close: () => platformRef.destroy() };
}
