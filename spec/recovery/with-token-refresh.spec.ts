// withTokenRefresh over real connections. Its timing is in marbles/.
import { setImmediate as turn } from 'node:timers/promises';
import { createClient, httpBatchTransport, httpTransport, sseTransport, TransportServerError } from 'rxgql';
import { webSocketTransport, withTokenRefresh } from 'rxgql';
import { concat, count, of, take, throwError } from 'rxjs';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { json, startScripted } from '../servers/scripted.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';

const using = closingAfterEach();
const added = { data: { add: 1 } };

const overHttp = (transport) => async (credentials) => {
  const answer = ({ headers, body }) =>
    headers.token === 'new' ? json(body.startsWith('[') ? JSON.parse(body).map(() => added) : added) : { status: 401 };
  return transport({ url: (await using(startScripted(answer))).url, headers: credentials });
};

const overSocket = async (connectionParams) => {
  const { url } = await using(
    startGraphQLWs({ onConnect: ({ connectionParams }) => connectionParams.token === 'new' }),
  );
  return using(webSocketTransport({ url, connectionParams }));
};

describe.each([
  ['httpTransport', overHttp(httpTransport)],
  ['sseTransport', overHttp(sseTransport)],
  ['httpBatchTransport', overHttp(httpBatchTransport)],
  ['webSocketTransport', overSocket],
])('%s', (_, connect) => {
  async function runAll(renewed: string) {
    let token = 'old';
    const refresh = jest.fn(() => turn().then(() => (token = renewed)));
    const { query$ } = createClient({
      transport: await connect(() => ({ token })),
      middleware: [withTokenRefresh(refresh)],
    });
    const outcomes = await Promise.all(
      ['{ hello }', 'mutation { add }', '{ hello }'].map((doc) => collect(query$(doc))),
    );
    return { outcomes, refreshes: refresh.mock.calls.length };
  }

  it('runs all refused operations again after one refresh', async () => {
    const answered = { values: [{ data: expect.anything() }], completed: true };
    expect(await runAll('new')).toEqual({
      outcomes: [answered, { values: [added], completed: true }, answered],
      refreshes: 1,
    });
  });

  it('passes the refusal on when the new token is no better', async () => {
    expect(await runAll('as bad')).toMatchObject({
      outcomes: Array(3).fill({ error: { needsCredentials: true } }),
      refreshes: 1,
    });
  });
});

it('carries a subscription through thousands of expiries', async () => {
  const expired = new TransportServerError('expired', { needsCredentials: true });
  const transport = () =>
    concat(
      of({ data: { n: 1 } }),
      throwError(() => expired),
    );
  const { subscribe$ } = createClient({ transport, middleware: [withTokenRefresh(async () => undefined)] });
  expect((await collect(subscribe$('subscription { n }').pipe(take(5000), count()))).values).toEqual([5000]);
});
