// Queries over a socket in a process whose global Event is that of Angular's DOM emulation.
import '@angular/platform-server/init';
import { createClient, webSocketTransport } from 'rxgql';
import { collect } from '../support/observe.js';

const emulated = Event;
const outcomes = [];
for (const url of process.argv.slice(2)) {
  const transport = webSocketTransport({ url, closeDelay: 0 });
  const { values, error } = await collect(createClient({ transport }).query$('{ hello }'));
  outcomes.push(error?.status ?? values);
}
console.log(JSON.stringify({ outcomes, isStillEmulated: Event === emulated }));
