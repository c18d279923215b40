// A query and a subscription over a Phoenix socket, whose channel crashes halfway.
import { createClient, resumable, toData, type GraphQLResult } from 'rxgql';
import { phoenixTransport } from 'rxgql/phoenix';
import { lastValueFrom, take, tap } from 'rxjs';
import { startPhoenix } from '../spec/servers/phoenix.js';

type Ticks = { tick: { id: number } };

const server = await startPhoenix();
const transport = phoenixTransport({ url: server.url, params: () => ({ token: 'demo' }) });
const { query$, subscribe$ } = createClient({ transport });

console.log(await lastValueFrom(query$('{ hello }').pipe(toData())));

const ticks = 'subscription ($after: Int!) { tick(after: $after, upTo: 99, every: 50) { id } }';
const from = (last?: GraphQLResult<Ticks>) =>
  subscribe$<Ticks>(ticks, { variables: { after: last?.data?.tick.id ?? 0 } });

await lastValueFrom(
  resumable(from, { onRetry: (error) => console.log(String(error)) }).pipe(
    toData(),
    take(4), // Absinthe never completes a subscription.
    tap(({ tick }) => {
      console.log(`tick ${tick.id}`);
      if (tick.id === 2) server.crash();
    }),
  ),
);

transport.close();
await server.close();
