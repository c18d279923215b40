// A subscription over a WebSocket that loses its link halfway, and resumes where it was.
import { createClient, resumable, toData, webSocketTransport, type GraphQLResult } from 'rxgql';
import { lastValueFrom, tap } from 'rxjs';
import { startGraphQLWs } from '../spec/servers/graphql-ws.js';

type Ticks = { tick: { id: number } };

const server = await startGraphQLWs();

const socket = webSocketTransport({ url: server.url, connectionParams: () => ({ token: 'demo' }) });
socket.state$.subscribe(({ status, subprotocol = '' }) => console.log(`socket: ${status} ${subprotocol}`));

const { subscribe$ } = createClient({ transport: socket });
const ticks = 'subscription ($after: Int!) { tick(after: $after, upTo: 5, every: 50) { id } }';

await lastValueFrom(
  resumable((last?: GraphQLResult<Ticks>) =>
    subscribe$<Ticks>(ticks, { variables: { after: last?.data?.tick.id ?? 0 } }),
  ).pipe(
    toData(),
    tap(({ tick }) => {
      console.log(`tick ${tick.id}`);
      if (tick.id === 2) server.cut();
    }),
  ),
);

socket.close();
await server.close();
