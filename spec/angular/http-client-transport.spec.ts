import { application } from './application.js';
import { HttpContext, HttpContextToken, HttpEventType, HttpHeaderResponse, HttpHeaders } from '@angular/common/http';
import { HttpResponse, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TransportConnectionError, TransportProtocolError, TransportServerError, TransportTimeoutError } from 'rxgql';
import { httpClientTransport, provideGraphQL } from 'rxgql/angular';
import { multipartBytes } from 'rxgql/testing';
import { EMPTY, of, retry, throwError } from 'rxjs';
import { startRouter } from '../servers/router.js';
import { closingAfterEach } from '../support/closing.js';
import { collect, observe, until } from '../support/observe.js';

const started = closingAfterEach();
const [a, b] = [{ data: { n: 'é😀' } }, { data: { n: 2 } }];
const EVENTS = 'subscription { n }';
const MULTIPART = { 'content-type': 'multipart/mixed;boundary=graphql' };
const text = (results) => new TextDecoder().decode(multipartBytes(results));

async function using(options, ...providers) {
  const graphql = provideGraphQL(() => ({ transport: httpClientTransport(options) }));
  const app = await started(application([...providers, graphql]));
  return { ...app, ...app.client() };
}

/** Starts one operation against `HttpTestingController`. `next()` gives the request that is open. */
async function testing(doc, { request = {}, interceptors = [], ...options } = {}) {
  const http = [provideHttpClient(withInterceptors(interceptors)), provideHttpClientTesting()];
  const app = await using({ url: '/graphql?key=secret', ...options }, ...http);
  const seen = observe(app.query$(doc, request));
  return { seen, next: () => app.get(HttpTestingController).expectOne(() => true) };
}

const head = (call, status = 200, headers = MULTIPART) =>
  call.event(new HttpHeaderResponse({ status, headers: new HttpHeaders(headers) }));
const progress = (call, partialText) => call.event({ type: HttpEventType.DownloadProgress, loaded: 0, partialText });

describe('httpClientTransport with HttpTestingController', () => {
  it('sends at once, and takes a flushed object for JSON', async () => {
    const request = { variables: { x: 1 }, headers: { own: '1' } };
    const { seen, next } = await testing('{ n }', { request, headers: { shared: '2' }, credentials: 'include' });
    const call = next();
    expect(call.request).toMatchObject({ method: 'POST', withCredentials: true, reportProgress: false });
    expect(JSON.parse(call.request.body)).toEqual({ query: '{ n }', variables: { x: 1 } });
    expect(['own', 'shared'].map((name) => call.request.headers.get(name))).toEqual(['1', '2']);
    call.flush(a);
    expect(seen).toMatchObject({ values: [a], completed: true });
  });

  it('reads a stream that is flushed whole', async () => {
    const { seen, next } = await testing(EVENTS);
    next().flush(text([a, b]), { headers: MULTIPART });
    expect(seen).toMatchObject({ values: [a, b], completed: true });
  });

  it('emits each event as it comes, and what only the final response holds', async () => {
    const { seen, next } = await testing(EVENTS);
    const call = next();
    expect(call.request.transferCache).toBe(false);
    head(call);
    progress(call, text([a]).slice(0, -4));
    progress(call, text([a]).slice(0, -4));
    expect(seen.values).toEqual([a]);
    call.flush(text([a, b]));
    expect(seen).toMatchObject({ values: [a, b], completed: true });
  });

  it.each([[false], [true]])('cancels the request when its subscriber leaves (streaming: %s)', async (streaming) => {
    const { seen, next } = await testing(EVENTS);
    const call = next();
    if (streaming) head(call);
    expect(call.cancelled).toBe(false);
    seen.unsubscribe();
    expect(call.cancelled).toBe(true);
  });

  it('classifies a failing status as httpTransport does', async () => {
    const errors = [{ message: 'No' }];
    const [rejected, busy] = [await testing('{ n }'), await testing('{ n }')];
    rejected.next().flush({ errors }, { status: 400, statusText: 'Bad' });
    busy.next().flush({ errors }, { status: 503, statusText: 'Busy', headers: { 'retry-after': '2' } });
    expect(rejected.seen).toMatchObject({ values: [{ errors }], completed: true });
    expect(busy.seen.error).toBeInstanceOf(TransportServerError);
    expect(busy.seen.error).toMatchObject({ status: 503, retryable: true, retryAfter: 2000, errors });
  });

  it.each([
    ['{ n }', true],
    ['mutation { n }', false],
  ])('makes a network error of %s retryable: %s, and keeps the URL out of it', async (doc, retryable) => {
    const { seen, next } = await testing(doc);
    next().error({ type: 'error', target: { responseURL: '/graphql?key=secret' } });
    expect(seen.error).toBeInstanceOf(TransportConnectionError);
    expect(seen.error.retryable).toBe(retryable);
    expect(seen.error.cause).toBeUndefined();
    expect(seen.error.message).toMatch(/^The request failed: network error \(\/graphql\)/);
  });

  it('refuses a page that is not JSON, and cancels at its timeout', async () => {
    const page = await testing('{ n }');
    page.next().flush('<html>', { headers: { 'content-type': 'text/html' } });
    expect(page.seen.error).toBeInstanceOf(TransportProtocolError);

    const slow = await testing('{ n }', { timeout: 1 });
    await slow.seen.done;
    expect(slow.seen.error).toBeInstanceOf(TransportTimeoutError);
    expect(slow.next().cancelled).toBe(true);
  });

  it('passes on what context throws, also for a mutation, which has not left', async () => {
    const own = new TransportConnectionError('No tenant');
    const context = () => {
      throw own;
    };
    expect((await testing('mutation { n }', { context })).seen.error).toBe(own);
  });

  it('streams a live query, and reads on during a pause', async () => {
    const { seen, next } = await testing('query @live { n }', { request: { pause$: of(true) } });
    const call = next();
    expect(call.request.reportProgress).toBe(true);
    head(call);
    progress(call, text([a]).slice(0, -4));
    expect(seen.values).toEqual([a]);
    seen.unsubscribe();
  });

  it("makes a final error of Angular's limit on a body", async () => {
    const { seen, next } = await testing('{ n }');
    next().error(Object.assign(new Error('NG02825'), { code: -2825 }));
    expect(seen.error).toBeInstanceOf(TransportProtocolError);
    expect(seen.error).toMatchObject({ retryable: false, message: expect.stringContaining('maxResponseBodySize') });
  });

  it('reports the progress of an upload', async () => {
    const onUploadProgress = jest.fn();
    const request = { variables: { file: new File(['content'], 'a.txt') }, onUploadProgress };
    const { seen, next } = await testing('mutation { n }', { request });
    const call = next();
    const { body, headers, reportProgress } = call.request;
    const form = await new Response(body, { headers: { 'content-type': headers.get('content-type') } }).formData();
    expect([await form.get('0').text(), reportProgress]).toEqual(['content', true]);
    for (const loaded of [4, 9]) call.event({ type: HttpEventType.UploadProgress, loaded, total: 9 });
    call.flush(a);
    expect(onUploadProgress.mock.calls).toEqual([[{ loaded: 4, total: 9 }], [{ loaded: 9, total: 9 }]]);
    expect(seen.values).toEqual([a]);
  });

  describe('and an interceptor', () => {
    const retrying = [(request, next) => next(request).pipe(retry(1))];

    it('that retries a refusal, whose body is never read', async () => {
      const { seen, next } = await testing(EVENTS, { interceptors: retrying });
      const refused = next();
      head(refused, 401, { 'content-type': 'text/plain' });
      progress(refused, 'Expired');
      refused.flush('Expired', { status: 401, statusText: 'Unauthorized' });
      next().flush(text([a]), { headers: MULTIPART });
      expect(seen).toMatchObject({ values: [a], completed: true });
    });

    it('that retries in mid-stream fails the operation, rather than splice two bodies', async () => {
      const { seen, next } = await testing(EVENTS, { interceptors: retrying });
      const call = next();
      head(call);
      progress(call, text([a]).slice(0, -4));
      call.error({});
      expect(seen).toMatchObject({ values: [a], error: { retryable: true } });
      expect(seen.error.message).toMatch('An interceptor sent the request again');
    });

    it('that answers by itself, from the context', async () => {
      const KIND = new HttpContextToken(() => '');
      const context = ({ kind }) => new HttpContext().set(KIND, kind);
      const interceptors = [(request) => of(new HttpResponse({ body: { data: { n: request.context.get(KIND) } } }))];
      const { seen } = await testing('{ n }', { context, interceptors });
      expect(seen).toMatchObject({ values: [{ data: { n: 'query' } }], completed: true });
    });

    it.each([
      ['a query', '{ n }'],
      ['a subscription', EVENTS],
    ])('that fails %s with a transport error keeps that very error', async (_, doc) => {
      const own = new TransportConnectionError('Offline');
      const { seen } = await testing(doc, { interceptors: [() => throwError(() => own)] });
      expect(seen.error).toBe(own);
      expect([own.message, Reflect.ownKeys(own).filter((key) => typeof key === 'symbol')]).toEqual(['Offline', []]);
    });

    it('cannot make a mutation retryable, since it may have left', async () => {
      const interceptors = [() => throwError(() => new TransportConnectionError('Offline'))];
      const { seen } = await testing('mutation { n }', { interceptors });
      expect(seen.error).toMatchObject({ retryable: false, mayHaveRun: true });
    });

    it('that throws keeps its own error, and one that swallows the response causes one', async () => {
      const own = new Error('Signed out');
      expect((await testing('{ n }', { interceptors: [() => throwError(() => own)] })).seen.error).toBe(own);
      expect((await testing('{ n }', { interceptors: [() => EMPTY] })).seen.error.message).toMatch(
        'without a response',
      );
    });
  });
});

describe("httpClientTransport on HttpClient's fetch backend", () => {
  const signing = (request, next) => next(request.clone({ setHeaders: { signed: 'yes' } }));
  const http = provideHttpClient(withFetch(), withInterceptors([signing]));

  it.each([
    ['multipart', undefined],
    ['server-sent events', 'text/event-stream'],
  ])('streams %s through interceptors in a stable application, and ends on the server', async (_, accept) => {
    const { url, stats, requests } = await started(startRouter());
    const { subscribe$, isStable } = await using({ url, accept }, http);
    const seen = observe(subscribe$('subscription { tick(every: 2, hold: true) { id } }'));
    await until(() => seen.values.length === 3 && isStable());
    expect(seen.values.map(({ data }) => data.tick.id)).toEqual([1, 2, 3]);
    expect(requests[0].headers.signed).toBe('yes');
    seen.unsubscribe();
    await until(() => stats.running === 0);
  });

  it('sends a query by GET with its text intact', async () => {
    const { url, requests } = await started(startRouter());
    const { query$ } = await using({ url, useGet: true }, http);
    const variables = { text: 'a+b & é😀' };
    const { values } = await collect(query$('query ($text: String) { echo(text: $text) }', { variables }));
    expect([requests[0].method, values]).toEqual(['GET', [{ data: { echo: variables.text } }]]);
  });

  it('makes a cut stream retryable, and a mutation too if the connection was refused', async () => {
    const server = await started(startRouter());
    const { subscribe$, mutate$ } = await using({ url: server.url }, http);
    const seen = observe(subscribe$('subscription { tick(hold: true) { id } }'));
    await until(() => seen.values.length === 3);
    await server.close();
    await seen.done;
    expect(seen.error).toMatchObject({ name: 'TransportConnectionError', retryable: true });
    const { error } = await collect(mutate$('mutation { add }'));
    expect(error).toMatchObject({ message: expect.stringContaining('ECONNREFUSED'), retryable: true });
  });
});
