// Answers a query from a MockAgent that matches its body, and prints the outcome and whether the mock is still in place.
import { createClient, httpTransport } from 'rxgql';
import { nodeNetwork } from 'rxgql/node';
import { collect } from '../../support/observe.js';

const { url, undici } = JSON.parse(process.argv[2]);
const { getGlobalDispatcher, MockAgent, setGlobalDispatcher } = await import(undici);
const agent = new MockAgent();
agent.disableNetConnect();
setGlobalDispatcher(agent);
nodeNetwork();

const { origin, pathname } = new URL(url);
agent
  .get(origin)
  .intercept({ path: pathname, method: 'POST', body: '{"query":"{ hello }"}' })
  .reply(200, { data: { hello: 'mocked' } }, { headers: { 'content-type': 'application/json' } });

const { values, error } = await collect(createClient({ transport: httpTransport({ url }) }).query$('{ hello }'));
console.log(JSON.stringify({ values, error: error?.message, isInPlace: getGlobalDispatcher() === agent }));
