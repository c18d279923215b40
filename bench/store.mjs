// Times the query store beside TanStack Query's core, each with 100 and with 10,000 remembered results.
import assert from 'node:assert/strict';
import { QueryClient, QueryObserver } from '@tanstack/query-core';
import { of } from 'rxjs';
import { load, printRatio, printTimes, race } from './measure.mjs';

const { createClient, gql } = await load();
const { queryStore } = await load('store');

const CALLS = 5000;
const PEER = 'TanStack Query';
const document = gql('query Issue($id: Int!) { issue(id: $id) { id title stars } }');
const issueOf = (id) => ({ issue: { id, title: `Issue ${id}`, stars: 0 } });
const starred = ({ issue }) => ({ issue: { ...issue, stars: issue.stars + 1 } });

/** Each library gets its cheapest way to name one result: a tag, or an exact key. */
function ours(size) {
  const client = createClient({ transport: ({ variables }) => of({ data: issueOf(variables.id) }) });
  const store = queryStore(client, { staleAfter: Infinity, keepFor: 3_600_000 });
  const watch = (id) => {
    let seen;
    const subscription = store
      .watch$(document, { variables: { id }, tags: [`issue ${id}`] })
      .subscribe((state) => (seen = state));
    subscription.unsubscribe();
    return seen.data;
  };
  for (let id = 0; id < size; id++) watch(id);
  return {
    watch,
    update: (id) => store.update(`issue ${id}`, starred),
    invalidate: (id) => store.invalidate(`issue ${id}`),
  };
}

function theirs(size) {
  const client = new QueryClient({ defaultOptions: { queries: { staleTime: Infinity, gcTime: Infinity } } });
  const keyOf = (id) => ['issue', { id }];
  for (let id = 0; id < size; id++) client.setQueryData(keyOf(id), issueOf(id));
  return {
    watch: (id) => {
      const observer = new QueryObserver(client, { queryKey: keyOf(id), queryFn: () => issueOf(id) });
      const unsubscribe = observer.subscribe(() => undefined);
      const { data } = observer.getCurrentResult();
      unsubscribe();
      return data;
    },
    update: (id) => client.setQueryData(keyOf(id), starred),
    // `invalidateQueries` would compare every key, so this is the faster way.
    invalidate: (id) =>
      client
        .getQueryCache()
        .get(client.defaultQueryOptions({ queryKey: keyOf(id) }).queryHash)
        .invalidate(),
  };
}

const stores = {
  rxgql: ours(10_000),
  [PEER]: theirs(10_000),
  'rxgql, 100 results': ours(100),
};
for (const store of Object.values(stores)) {
  store.update(7);
  assert.equal(store.watch(7).issue.stars, 1);
}

for (const [action, title] of [
  ['watch', 'Watching a remembered result'],
  ['update', 'Updating one result'],
  ['invalidate', 'Invalidating one result'],
]) {
  // The same hundred results are used at either size, so that only the number of unrelated ones differs.
  const repeated = (store) => () => {
    for (let call = 0; call < CALLS; call++) store[action](call % 100);
  };
  const times = await race(Object.fromEntries(Object.entries(stores).map(([name, each]) => [name, repeated(each)])));
  printTimes(`${title} of 10,000, 5,000 times`, times);
  printRatio(times.rxgql / times[PEER], `the time of ${PEER}`, { atMost: 1 });
  printRatio(times.rxgql / times['rxgql, 100 results'], 'its own time with 100 results');
}
