// Unsubscribes at every stage of a request. An unhandled rejection, or anything left running, fails the process.
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient, httpTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { startRouter } from '../servers/router.js';
import { until } from '../support/observe.js';

const { url, stats, close } = await startRouter();
for (const network of [{}, nodeNetwork()]) {
  const { subscribe$ } = createClient({ transport: httpTransport({ url, timeout: 60_000, ...network }) });
  const ticks$ = subscribe$('subscription { tick(hold: true) { id } }');
  ticks$.subscribe().unsubscribe();
  for (let wait = 0; wait < 20; wait++) {
    const subscription = ticks$.subscribe();
    await sleep(wait);
    subscription.unsubscribe();
  }
  const last = ticks$.subscribe(() => last.unsubscribe());
  await until(() => last.closed);
}
await until(() => stats.running === 0);
console.log(`${stats.running} running`);
await close();
