import { alsoSentWith } from '../../errors/redact.js';
import type { Fetch } from '../../platform/types.js';
import { bodyLines } from './body-lines.js';
import type { Trace } from './trace.js';

/** An empty part of a multipart body, or a comment or an empty event among server-sent events. */
const HEARTBEAT = /^(\{\s*\}$|:|event: ?(ping|keep-?alive|heartbeat)$)/;

/** Reads a body only when its own reader asks, so that a pause still holds the server back. */
function tracedBody(body: ReadableStream<Uint8Array>, isStream: boolean, trace: Trace): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  const lines = bodyLines((line) => trace.line('<', line, isStream && HEARTBEAT.test(line) ? 'heartbeat' : undefined));

  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { done, value } = await reader.read().catch((error: unknown) => {
      lines.end();
      throw error;
    });
    if (done) {
      lines.end();
      controller.close();
    } else {
      lines.add(value);
      controller.enqueue(value);
    }
  };

  const cancel = (reason: unknown): Promise<void> => {
    lines.end();
    return reader.cancel(reason);
  };

  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}

/** A `fetch` that shows each request, and each response as it is read. */
export const tracedFetch =
  (fetch: Fetch, trace: Trace): Fetch =>
  async (url, init) => {
    trace.request(init.method ?? 'GET', url, Object.fromEntries(new Headers(init.headers)));
    if (typeof init.body === 'string') trace.sent(init.body);

    const response = await fetch(url, init);
    const { status, statusText, headers, body } = response;
    const cookies = headers.getSetCookie().map((cookie) => ({ cookie: cookie.split(';', 1)[0] }));
    trace.secrets.learn([alsoSentWith(response), cookies]);
    if (response.redirected) trace.line('*', response.url, 'redirected');
    trace.line('<', [status, statusText].filter(Boolean).join(' '));
    trace.headers('<', headers);
    if (!body) return response;

    const isStream = /multipart|event-stream/i.test(headers.get('content-type') ?? '');
    // The same object, since a new `Response` would not say where it came from or what the platform added.
    return Object.defineProperty(response, 'body', { value: tracedBody(body, isStream, trace) });
  };
