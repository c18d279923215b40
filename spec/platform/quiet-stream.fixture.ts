// Shortens undici's 300 s body timeout to 1 ms, and prints how a plain fetch and a subscription fare on a quiet stream.
import { lastValueFrom, toArray } from 'rxjs';
import { Agent, setGlobalDispatcher } from 'undici';
import { createClient, httpTransport } from 'rxgql';
import { startRouter } from '../servers/router.js';

setGlobalDispatcher(new Agent({ bodyTimeout: 1 }));
const { url, close } = await startRouter({ heartbeat: 0 });
const query = 'subscription { tick(upTo: 1, every: 2500) { id } }';
const { subscribe$ } = createClient({ transport: httpTransport({ url }) });

const init = {
  method: 'POST',
  headers: { accept: 'multipart/mixed;subscriptionSpec=1.0' },
  body: JSON.stringify({ query }),
};
const plain = fetch(url, init)
  .then((response) => response.text())
  .catch((error) => error.cause.code);
console.log(JSON.stringify(await Promise.all([plain, lastValueFrom(subscribe$(query).pipe(toArray()))])));
await close();
