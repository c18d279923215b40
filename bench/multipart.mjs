// Decodes the same in-memory multipart body with rxgql, Apollo's HttpLink, urql and meros.
import assert from 'node:assert/strict';
import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { makeFetchSource } from '@urql/core/internal';
import { meros } from 'meros/browser';
import { pipe, subscribe, onEnd } from 'wonka';
import { heapUsed, load, race } from './measure.mjs';

const { createClient, httpTransport } = await load();

const url = 'http://127.0.0.1/graphql'; // Never contacted: every contestant is handed the response.
const document = gql('subscription { tick { id symbol price text } }');
const DELIMITER = '\r\n--graphql';
const encode = (text) => new TextEncoder().encode(text);
const eventOf = (id, text = 'ok') => ({ payload: { data: { tick: { id, symbol: 'ACME', price: id / 8, text } } } });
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

const respond = (chunks) => async () => {
  const iterator = chunks[Symbol.iterator]();
  const pull = (controller) => {
    const { done, value } = iterator.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  const headers = { 'content-type': 'multipart/mixed;boundary="graphql";subscriptionSpec=1.0' };
  return new Response(new ReadableStream({ pull }), { headers });
};

const drain = (source$, next) => new Promise((complete, error) => source$.subscribe({ next, complete, error }));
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
};

/** The least that any reader must do: read and decode the chunks, and parse JSON that is already cut out. */
async function floor(fetch, texts) {
  const reader = (await fetch()).body.getReader();
  const decoder = new TextDecoder();
  for (let step = await reader.read(); !step.done; step = await reader.read()) decoder.decode(step.value);
  for (const text of texts) JSON.parse(text);
}

async function compare(title, target, events, toChunks, options) {
  const fetch = respond(toChunks(events.map(partOf)));
  const texts = events.map((event) => JSON.stringify(event));
  const contestants = Object.entries(readers).map(([name, read]) => [
    name,
    async () => {
      let last = 0;
      // urql repeats its last result at the end. A gap, in any reader, stops the count.
      await read(fetch, (result) => (last += result.data?.tick.id === last + 1));
      assert.equal(last, events.length, `${name} lost events`);
    },
  ]);
  const times = await race({ ...Object.fromEntries(contestants), floor: () => floor(fetch, texts) }, options);
  const ratio = Math.min(times.apollo, times.urql, times.meros) / times.rxgql;
  console.log(`\n${title}`);
  for (const [name, time] of Object.entries(times)) console.log(`  ${name.padEnd(7)}${time.toFixed(1).padStart(8)} ms`);
  console.log(`  ${ratio.toFixed(2)}x the fastest peer; target ${target}x ${ratio >= target ? 'met' : 'MISSED'}`);
}

const small = Array.from({ length: 30_000 }, (_, index) => eventOf(index + 1));
const large = [eventOf(1, Array.from({ length: 400_000 }, (_, index) => `w${1e7 + index}`).join(' '))];
const inChunks = (parts) => cut(parts, 16_384);
const oneEach = (parts) => [DELIMITER + parts[0], ...parts.slice(1, -1), `${parts.at(-1)}--\r\n`].map(encode);

await compare('30,000 small events in 16 KiB chunks', 1.5, small, inChunks);
await compare('30,000 small events, one in each chunk', 1.1, small, oneEach);
await compare('One 4 MB event in 16 KiB chunks', 2, large, inChunks, { rounds: 7, warmUp: 1 });

function* millionEvents() {
  yield encode(DELIMITER);
  for (let id = 1; id <= 1_000_000; id += 100) {
    yield encode(Array.from({ length: 100 }, (_, index) => partOf(eventOf(id + index))).join(''));
  }
  yield encode('--\r\n');
}
const heaps = [];
await readers.rxgql(respond(millionEvents()), ({ data }) => data.tick.id % 100_000 || heaps.push(heapUsed()));
const growth = (heaps.at(-1) - heaps[0]) / 1024;
console.log(`\nHeap growth from event 100,000 to event 1,000,000: ${growth.toFixed(0)} KiB`);
