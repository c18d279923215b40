// Has rxgql load its undici before anything else uses `fetch`, and prints whether the application's still gets an answer.
import { nodeNetwork } from 'rxgql/node';
import { createClient, webSocketTransport } from 'rxgql';
import { collect } from '../../support/observe.js';

const { url, socketUrl } = JSON.parse(process.argv[2]);
if (socketUrl) {
  const transport = webSocketTransport({ url: socketUrl, closeDelay: 0 });
  await collect(createClient({ transport }).query$('{ hello }'));
} else nodeNetwork();

const response = await fetch(url, { method: 'POST', body: '{"query":"{ hello }"}' });
console.log(JSON.stringify(await response.json()));
