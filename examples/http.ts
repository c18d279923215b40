// Queries and a mutation, batched into one request, with a token that is read anew each time.
import { forkJoin, lastValueFrom } from 'rxjs';
import { createClient, httpBatchTransport, toData, withRetry } from 'rxgql';
import { startRouter } from '../spec/servers/router.js';

const server = await startRouter();
const { query$, mutate$ } = createClient({
  transport: httpBatchTransport({ url: server.url, headers: () => ({ authorization: 'Bearer example' }) }),
  middleware: [withRetry({ maxRetries: 3 })],
});

const results = await lastValueFrom(
  forkJoin({
    greeting: query$('query ($name: String) { hello(name: $name) }', { variables: { name: 'RxJS' } }).pipe(toData()),
    count: mutate$('mutation { add }').pipe(toData()),
    // Without `toData()`, what GraphQL refuses is a value like any other.
    refused: query$('{ noSuchField }'),
  }),
);

console.dir(results, { depth: 4 });
console.log(`${server.requests.length} HTTP request`);
await server.close();
