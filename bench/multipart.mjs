// Decodes the same in-memory multipart body with rxgql, Apollo's HttpLink, urql and meros.
import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { makeFetchSource } from '@urql/core/internal';
import { meros } from 'meros/browser';
import { pipe, subscribe, onEnd } from 'wonka';
import { CHUNK_SIZE, encode, floor, readingTicks, respond, SUBSCRIPTION, tickOf, url } from './in-memory.mjs';
import { drain, heapUsed, load, printRatio, printTimes, race } from './measure.mjs';

const { createClient, httpTransport } = await load();

const document = gql(SUBSCRIPTION);
const CONTENT_TYPE = 'multipart/mixed;boundary="graphql";subscriptionSpec=1.0';
const DELIMITER = '\r\n--graphql';
const eventOf = (id, text) => ({ payload: tickOf(id, text) });
const partOf = (event) => `\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(event)}${DELIMITER}`;

/** Cuts a body every `size` bytes. meros loses parts when a cut falls inside a delimiter, so such a cut is moved on. */
function cut(parts, size) {
  const body = `${DELIMITER}${parts.join('')}--\r\n`;
  const chunks = [];
  for (let at = 0, end; at < body.length; at = end) {
    end = at + size;
    const delimiter = body.lastIndexOf(DELIMITER, end);
    if (end < delimiter + DELIMITER.length + 2) end = delimiter + DELIMITER.length + 4;
    chunks.push(encode(body.slice(at, end)));
  }
  return chunks;
}

const apollo = new ApolloClient({ cache: new InMemoryCache(), link: ApolloLink.empty() });

const readers = {
  rxgql: (fetch, seen) => drain(createClient({ transport: httpTransport({ url, fetch }) }).subscribe$(document), seen),
  apollo: (fetch, seen) =>
    drain(ApolloLink.execute(new HttpLink({ uri: url, fetch }), { query: document }, { client: apollo }), seen),
  urql: (fetch, seen) =>
    new Promise((resolve) => {
      const operation = { kind: 'subscription', key: 1, query: document, context: { url, fetch } };
      pipe(makeFetchSource(operation, url, {}), onEnd(resolve), subscribe(seen));
    }),
  meros: async (fetch, seen) => {
    for await (const part of await meros(await fetch())) seen(part.body.payload);
  },
  'meros, multiple': async (fetch, seen) => {
    for await (const parts of await meros(await fetch(), { multiple: true })) {
      for (const part of parts) seen(part.body.payload);
    }
  },
};

async function compare(title, atLeast, events, toChunks, options) {
  const fetch = respond(CONTENT_TYPE, toChunks(events.map(partOf)));
  const texts = events.map((event) => JSON.stringify(event));
  const contestants = Object.entries(readers).map(([name, read]) => [
    name,
    readingTicks(name, read, fetch, events.length),
  ]);
  const times = await race({ ...Object.fromEntries(contestants), floor: () => floor(fetch, texts) }, options);
  const peers = Object.keys(readers).filter((name) => name !== 'rxgql');
  printTimes(title, times);
  printRatio(Math.min(...peers.map((name) => times[name])) / times.rxgql, 'as fast as the fastest peer', { atLeast });
}

const small = Array.from({ length: 30_000 }, (_, index) => eventOf(index + 1));
const large = [eventOf(1, Array.from({ length: 400_000 }, (_, index) => `w${1e7 + index}`).join(' '))];
const inChunks = (parts) => cut(parts, CHUNK_SIZE);
const oneEach = (parts) => [DELIMITER + parts[0], ...parts.slice(1, -1), `${parts.at(-1)}--\r\n`].map(encode);

await compare('30,000 small events in 16 KiB chunks', 1.25, small, inChunks, { rounds: 31 });
await compare('30,000 small events, one in each chunk', 1.1, small, oneEach, { rounds: 11 });
await compare('One 4 MB event in 16 KiB chunks', 2, large, inChunks, { rounds: 3, warmUp: 1 });

function* millionEvents() {
  yield encode(DELIMITER);
  for (let id = 1; id <= 1_000_000; id += 100) {
    yield encode(Array.from({ length: 100 }, (_, index) => partOf(eventOf(id + index))).join(''));
  }
  yield encode('--\r\n');
}
const heaps = [];
await readers.rxgql(respond(CONTENT_TYPE, millionEvents()), ({ data }) => {
  if (data.tick.id % 100_000 === 0) heaps.push(heapUsed());
});
const growth = (heaps.at(-1) - heaps[0]) / 1024;
console.log(`\nHeap growth from event 100,000 to event 1,000,000: ${growth.toFixed(0)} KiB`);
