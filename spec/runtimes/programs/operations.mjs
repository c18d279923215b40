// Runs operations one after another, and prints how each ended. A ws: or wss: URL gets a socket.
import { inspect } from 'node:util';
import { createClient, httpTransport, webSocketTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { collect } from '../../support/observe.js';

const outcomes = [];
for (const { url, network, document = '{ hello }' } of JSON.parse(process.argv[2])) {
  const options = { url, ...(network && nodeNetwork(network)) };
  const transport = url.startsWith('ws') ? webSocketTransport({ ...options, closeDelay: 0 }) : httpTransport(options);
  const { values, error } = await collect(createClient({ transport }).query$(document));
  outcomes.push(error ? { ...error, message: error.message, logged: inspect(error, { depth: 9 }) } : values);
}
console.log(JSON.stringify(outcomes));
