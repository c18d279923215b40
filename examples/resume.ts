// A live subscription that survives a dropped connection. Run it with `npm start`.
import assert from 'node:assert/strict';
import { lastValueFrom, map, tap, toArray } from 'rxjs';
import { createClient, httpTransport, resumable, toData, type GraphQLResult } from 'rxgql';
import { startRouter } from '../spec/servers/router.js';

type Ticks = { tick: { id: number } };
const ticks = 'subscription ($after: Int) { tick(after: $after, upTo: 8, every: 250) { id } }';

const server = await startRouter();
const { subscribe$ } = createClient({ transport: httpTransport({ url: server.url }) });

const ticks$ = resumable(
  (last?: GraphQLResult<Ticks>) => {
    const after = last?.data?.tick.id;
    const onStart = () => console.log(after ? `resumed after tick ${after}` : `subscribed to ${server.url}`);
    return subscribe$<Ticks>(ticks, { variables: { after }, onStart });
  },
  { onRetry: (error, _attempt, delay) => console.log(`${String(error)}\nretrying in ${delay} ms`) },
);

const ids = await lastValueFrom(
  ticks$.pipe(
    toData(),
    map(({ tick }) => tick.id),
    tap((id) => {
      console.log(`  tick ${id}`);
      if (id !== 4) return;
      console.log('the server cuts the connection');
      server.cut();
    }),
    toArray(),
  ),
);

assert.deepEqual(ids, [1, 2, 3, 4, 5, 6, 7, 8]);
console.log('complete: 8 ticks, no gap and no repeat');
await server.close();
