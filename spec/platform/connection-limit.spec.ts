// The rules, on a fake page and clock. spec/browsers shows that real browsers behave as these assume.
import { fakePageForEach } from './fake-page.js';

const page = fakePageForEach();
const API = 'https://api.test/graphql?token=secret';
let warn, probe;

beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['performance'] });
  warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  probe = jest.spyOn(globalThis, 'fetch').mockResolvedValue(new Response());
});
afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

const query = (url = '/graphql') => page.module.beginRequest(url, false);
const streams = (count, url = '/graphql') =>
  Array.from({ length: count }, () => {
    const stream = page.module.beginRequest(url, true);
    stream.onResponse();
    return stream;
  });
const wait = () => jest.advanceTimersByTimeAsync(5000);

it('warns once, however many requests wait and however the origin is spelled', async () => {
  streams(3, 'graphql');
  streams(3, 'http://site.test/other');
  const waiting = [query(), query()];
  await wait();
  query();
  await wait();
  expect(warn.mock.calls).toEqual([[`rxgql: ${waiting[0].obstacle()}`]]);
  expect(waiting[1].obstacle()).toMatch(/^six streams .* to http:\/\/site\.test,/);
  expect(probe).not.toHaveBeenCalled();
});

it.each([
  ['beside five streams', () => (streams(5), query())],
  ['beside six queries', () => Array.from({ length: 7 }, () => query())[6]],
  ['beside six streams to another origin', () => (streams(6, 'http://other.test/'), query())],
  ['that left before the sixth stream', () => [streams(5), query(), streams(1)].flat()[5]],
  ['after one of six has ended', () => (streams(6)[0].onEnd(), query())],
])('says nothing of a slow request %s', async (_, arrange) => {
  const request = arrange();
  await wait();
  expect([request.obstacle(), warn.mock.calls]).toEqual([undefined, []]);
});

it.each(['onResponse', 'onEnd'])('leaves no timer after %s, and no listener after the end', (step) => {
  const requests = [...streams(6), query()];
  requests[6][step]();
  expect([requests[6].obstacle(), jest.getTimerCount()]).toEqual([undefined, 0]);
  requests.forEach((request) => request.onEnd());
  expect(page.listenerCount()).toBe(0);
});

it('still warns after an answer from the cache', async () => {
  streams(6);
  query().onResponse();
  query();
  await wait();
  expect(warn).toHaveBeenCalledTimes(1);
});

describe('where the browser does not tell the protocol', () => {
  it('sends one probe, without the query string, and says nothing if that is answered', async () => {
    streams(6, API);
    const waiting = [query(API), query(API)];
    await wait();
    query(API);
    await wait();
    expect(probe.mock.calls).toMatchObject([['https://api.test/graphql', { method: 'HEAD' }]]);
    expect([waiting[0].obstacle(), warn.mock.calls]).toEqual([undefined, []]);
  });

  it('needs no probe once a seventh request has been answered', async () => {
    streams(7, API);
    query(API);
    await wait();
    expect([probe.mock.calls, warn.mock.calls]).toEqual([[], []]);
  });

  it('takes no proof from an answer that overtook streams which had no connection yet', async () => {
    for (let count = 0; count < 6; count++) page.module.beginRequest(API, true);
    query(API).onResponse();
    query(API);
    await wait();
    expect(probe).toHaveBeenCalledTimes(1);
  });

  it('draws no conclusion from a probe that got the connection of an ended stream', async () => {
    const [first] = streams(6, API);
    probe.mockImplementationOnce(async () => first.onEnd());
    query(API);
    await wait();

    jest.spyOn(AbortSignal, 'timeout').mockReturnValue(AbortSignal.abort());
    probe.mockRejectedValueOnce(new Error('timed out'));
    streams(1, API);
    query(API);
    await wait();
    expect(warn).toHaveBeenCalledTimes(1);
  });
});
