// Shortens undici 8's limit on a quiet body to 1 ms. Prints the outcome of a query beside streams that are still quiet.
import { Agent, setGlobalDispatcher } from 'undici8';
import { createClient, httpTransport } from 'rxgql';
import { collect, observe, until } from '../../support/observe.js';

setGlobalDispatcher(new Agent({ bodyTimeout: 1 }));
const { query$, subscribe$ } = createClient({ transport: httpTransport(JSON.parse(process.argv[2])) });

let started = 0;
const quiet$ = subscribe$('subscription { tick(upTo: 1, every: 2500, hold: true) { id } }', {
  onStart: () => started++,
});
const streams = [observe(quiet$), observe(quiet$)];
await until(() => started === 2);
const { values } = await collect(query$('{ hello }'));
await until(() => streams.every((stream) => stream.values.length || stream.error));
streams.forEach((stream) => stream.unsubscribe());
console.log(JSON.stringify([values, ...streams.map((stream) => stream.error?.message ?? stream.values)]));
