import fs from 'node:fs';
import { Readable, Writable } from 'node:stream';
import fc from 'fast-check';
import { main } from '../../lib/cli/main.js';
import { createOutput } from '../../lib/cli/output/output.js';
import { until } from '../support/observe.js';
import { serveRaw, serveSocket } from './support.js';

// These tests must move more than the kernel's buffers hold.
jest.setTimeout(120_000);

const MEGABYTE = 1024 * 1024;

/** A reader that takes a chunk only at `step()`, until `release()`. */
function slowReader() {
  const chunks = [];
  let waiting;
  let isReleased = false;
  const step = () => {
    const done = waiting;
    waiting = undefined;
    done?.();
  };
  const stream = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      if (isReleased) done();
      else waiting = done;
    },
  });
  const release = () => {
    isReleased = true;
    step();
  };
  return { stream, step, release, text: () => Buffer.concat(chunks).toString() };
}

afterEach(() => jest.restoreAllMocks());

describe('output for a slow reader', () => {
  const lineOf = (index, length) => `${index}${'é'.repeat(length)}\n`;

  it('keeps its order and bounds its memory, however writing and reading alternate', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom('read', 'read', 1, 50_000, 300_000), { size: 'medium' }),
        async (steps) => {
          const reader = slowReader();
          const output = createOutput(reader.stream);
          let expected = '';
          for (const [index, step] of steps.entries()) {
            if (step === 'read') reader.step();
            else {
              expected += lineOf(index, step);
              output.write(lineOf(index, step));
            }
            expect(reader.stream.writableLength).toBeLessThan(2 * MEGABYTE);
          }
          reader.release();
          await output.flush();
          expect(reader.text() === expected).toBe(true);
        },
      ),
      { numRuns: 8, seed: 1 },
    ));

  it('goes on in memory when the disk fills up', async () => {
    const reader = slowReader();
    const output = createOutput(reader.stream);
    const lines = Array.from({ length: 8 }, (_, index) => lineOf(index, 300_000));
    lines.slice(0, 4).forEach(output.write);
    const writeSync = jest.spyOn(fs, 'writeSync').mockImplementation(() => {
      throw new Error('ENOSPC');
    });
    lines.slice(4).forEach(output.write);
    expect(writeSync).toHaveBeenCalledTimes(1);
    reader.release();
    await output.flush();
    expect(reader.text() === lines.join('')).toBe(true);
  });

  it('stops waiting when the reader leaves', async () => {
    const { stream } = slowReader();
    const output = createOutput(stream);
    const states = [];
    output.isBehind$.subscribe((state) => states.push(state));
    for (const index of [1, 2, 3]) output.write(lineOf(index, MEGABYTE));
    stream.destroy(new Error('EPIPE'));
    await output.flush();
    expect(states).toEqual([false, true, false]);
  });
});

describe('the command with a slow reader', () => {
  const result = (id) => `{"data":{"id":${id},"text":"${'x'.repeat(32_000)}"}}`;
  const linesUpTo = (count) => Array.from({ length: count }, (_, id) => `${result(id)}\n`).join('');

  function launch(argv) {
    const reader = slowReader();
    const stderr = new Writable({ write: (_, __, done) => done() });
    const stdio = {
      stdin: () => Readable.from([]),
      stdout: reader.stream,
      stderr,
      signal: new AbortController().signal,
    };
    return { reader, code: main([...argv, '-q', 'subscription { id }'], stdio) };
  }

  it.each([[[]], [['--verbose']]])(
    'holds an HTTP server back, and does not take that for silence: %j',
    async (flags) => {
      const COUNT = 1000;
      const server = { sent: 0, sentAt: Infinity };
      const { url } = await serveRaw((response) => {
        function* events() {
          while (server.sent < COUNT) {
            server.sentAt = Date.now();
            yield `event: next\ndata: ${result(server.sent++)}\n\n`;
          }
          yield 'event: complete\ndata:\n\n';
        }
        Readable.from(events()).pipe(response.setHeader('content-type', 'text/event-stream'));
      });
      const { reader, code } = launch([url, '--idle-timeout', '2s', ...flags]);
      await until(() => Date.now() - server.sentAt > 2500);
      expect(server.sent).toBeLessThan(COUNT);
      reader.release();
      expect(await code).toBe(0);
      expect(reader.text() === linesUpTo(COUNT)).toBe(true);
    },
  );

  it('reads a socket on, answers its pings, and keeps the backlog out of memory', async () => {
    const COUNT = 200;
    const { url, messages } = await serveSocket(({ type, id }, send) => {
      if (type === 'connection_init') send({ type: 'connection_ack' });
      if (type !== 'subscribe') return;
      for (let index = 0; index < COUNT; index++) send({ type: 'next', id, payload: JSON.parse(result(index)) });
      send({ type: 'ping' });
      send({ type: 'complete', id });
    });
    const { reader, code } = launch([url, '-t', 'ws']);
    await until(() => messages.some(({ type }) => type === 'pong'));
    expect(reader.stream.writableLength).toBeLessThan(2 * MEGABYTE);
    reader.release();
    expect(await code).toBe(0);
    expect(reader.text() === linesUpTo(COUNT)).toBe(true);
  });
});
