// Reads the same in-memory server-sent events with rxgql's client, and with eventsource-parser and `JSON.parse`.
import { createParser } from 'eventsource-parser';
import { encode, floor, inChunks, readingTicks, respond, SUBSCRIPTION, tickOf, url } from './in-memory.mjs';
import { drain, load, printRatio, printTimes, race } from './measure.mjs';

const { createClient, httpTransport } = await load();

const PEER = 'eventsource-parser';

const readers = {
  rxgql: (fetch, seen) =>
    drain(createClient({ transport: httpTransport({ url, fetch }) }).subscribe$(SUBSCRIPTION), seen),
  [PEER]: async (fetch, seen) => {
    const parser = createParser({ onEvent: ({ event, data }) => event !== 'complete' && seen(JSON.parse(data)) });
    const reader = (await fetch()).body.getReader();
    const decoder = new TextDecoder();
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      parser.feed(decoder.decode(step.value, { stream: true }));
    }
  },
};

const texts = Array.from({ length: 30_000 }, (_, index) => JSON.stringify(tickOf(index + 1)));
const events = [...texts.map((text) => `event: next\ndata: ${text}\n\n`), 'event: complete\ndata:\n\n'];

async function compare(title, chunks, target) {
  const fetch = respond('text/event-stream', chunks);
  const contestants = Object.entries(readers).map(([name, read]) => [
    name,
    readingTicks(name, read, fetch, texts.length),
  ]);
  const times = await race(
    { ...Object.fromEntries(contestants), floor: () => floor(fetch, texts) },
    { rounds: target ? 41 : 11 },
  );
  printTimes(title, times);
  printRatio(times.rxgql / times[PEER], `the time of ${PEER}`, target);
}

const body = events.join('');
await compare('30,000 small events in 16 KiB chunks', inChunks(body), { atMost: 1.3 });
await compare('The same with CRLF, as Strawberry writes it', inChunks(body.replaceAll('\n', '\r\n')));
await compare('The same with unnamed events', inChunks(body.replaceAll('event: next\n', '')));
await compare('30,000 small events, one in each chunk', events.map(encode));
