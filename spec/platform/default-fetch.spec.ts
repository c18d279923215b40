import { createClient, httpTransport } from 'rxgql';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';
import { collect } from '../support/observe.js';
import { runScript } from '../support/run-script.js';

const using = closingAfterEach();

it("keeps a quiet stream past undici's body timeout, which ends a plain fetch", async () => {
  const outcomes = JSON.parse(await runScript('spec/platform/quiet-stream.fixture.ts'));
  expect(outcomes).toEqual(['UND_ERR_BODY_TIMEOUT', [{ data: { tick: { id: 1 } } }]]);
});

it('cancels at any stage with no unhandled rejection, and lets Node exit', async () => {
  expect(await runScript('spec/platform/cancel.fixture.ts')).toBe('0 running');
});

it('asks for streams uncompressed, and for JSON compressed', async () => {
  const { url, requests } = await using(startRouter());
  const { query$ } = createClient({ transport: httpTransport({ url }) });
  await collect(query$('subscription { tick { id } }'));
  await collect(query$('{ hello }'));
  expect(requests.map(({ headers }) => headers['accept-encoding'])).toEqual([
    'identity',
    expect.stringContaining('gzip'),
  ]);
});
