// One fixture for each row of the table of servers' oddities: the reply to a subscription, and what must come of it.
import { createClient, httpTransport } from 'rxgql';
import { ODDITIES } from '../../lib/transports/http/response/oddities.js';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const using = closingAfterEach();
const event = { data: { n: 1 } };
const needsSocket = { values: [], error: { needsSocket: true, retryable: false } };
const nonNull = [{ message: 'Cannot return null for non-nullable field Subscription.n.', path: ['n'] }];

const FIXTURES = {
  "gqlgen's multipart transport": [
    {
      headers: { 'content-type': 'multipart/mixed;boundary="-";deferSpec=20220824' },
      writes: [`---\r\n\r\n${JSON.stringify(event)}\r\n-----\r\n`],
    },
    needsSocket,
  ],
  'Apollo Server and Mercurius': [json({ data: { n: null } }), needsSocket],
  'Apollo Server, for a non-null field': [
    json({ data: null, errors: nonNull }),
    { values: [], error: { needsSocket: true, errors: nonNull } },
  ],
  'Spring for GraphQL': [json({ data: { upstreamPublisher: { scanAvailable: true } } }), needsSocket],
  "gqlgen's POST transport": [json(event), { ...needsSocket, values: [event] }],
  'Hive Gateway': [
    json({ errors: [{ message: 'Unexpected error.', path: ['n'] }] }, 500),
    { values: [], error: { status: 500, retryable: true } },
  ],
};

it.each(ODDITIES.map(({ server }) => server))('%s', async (server) => {
  const [reply, expected] = FIXTURES[server];
  const { url } = await using(startScripted(reply));
  const { subscribe$ } = createClient({ transport: httpTransport({ url }) });
  expect(await collect(subscribe$('subscription { n }'))).toMatchObject(expected);
});

it('has a row for each fixture', () => {
  expect(ODDITIES.map(({ server }) => server)).toEqual(Object.keys(FIXTURES));
});
