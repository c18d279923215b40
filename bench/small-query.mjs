// Runs one small query after another through rxgql's client and urql's, each over the same in-memory `fetch`.
import assert from 'node:assert/strict';
import { Client, fetchExchange, gql } from '@urql/core';
import { lastValueFrom } from 'rxjs';
import { url } from './in-memory.mjs';
import { load, printRatio, printTimes, race } from './measure.mjs';

const { createClient, httpTransport } = await load();

const QUERIES = 1000;
const text = 'query User($id: Int!) { user(id: $id) { id name email } }';
const document = gql(text);
const body = JSON.stringify({ data: { user: { id: 1, name: 'Ada', email: 'ada@example.com' } } });
const fetch = async () => new Response(body, { headers: { 'content-type': 'application/json' } });

const { query$ } = createClient({ transport: httpTransport({ url, fetch }) });
// Like rxgql, this client has no cache and sends a POST.
const urql = new Client({ url, fetch, exchanges: [fetchExchange], preferGetMethod: false });

const repeated = (query) => async () => {
  for (let id = 0; id < QUERIES; id++) assert.equal((await query({ id })).data.user.name, 'Ada');
};

const times = await race(
  {
    rxgql: repeated((variables) => lastValueFrom(query$(document, { variables }))),
    'rxgql, from text': repeated((variables) => lastValueFrom(query$(text, { variables }))),
    urql: repeated((variables) => urql.query(document, variables).toPromise()),
    floor: repeated(async (variables) => (await fetch(url, JSON.stringify({ query: text, variables }))).json()),
  },
  { rounds: 21 },
);
printTimes('1,000 small queries, one after another', times);
printRatio(times.rxgql / times.urql, "urql's time", { atMost: 0.75 });
