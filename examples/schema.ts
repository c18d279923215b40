// Fetches a server's schema, and uses it to validate documents and to convert a custom scalar.
import { createClient, httpTransport, toData } from 'rxgql';
import { fetchSchema$, loadSchema, localTransport, withScalars, withValidation } from 'rxgql/schema';
import { firstValueFrom } from 'rxjs';
import { startRouter } from '../spec/servers/router.js';

const schema = loadSchema('scalar DateTime  type Query { dayAfter(date: DateTime!): DateTime! }');
schema.getQueryType()!.getFields().dayAfter!.resolve = (_, { date }) =>
  new Date(Date.parse(date) + 86_400_000).toISOString();
const server = await startRouter({ schema });

const transport = httpTransport({ url: server.url });
const schema$ = fetchSchema$(createClient({ transport }));
const DateTime = { parse: (text: string) => new Date(text), serialize: (date: Date) => date.toISOString() };
const { query$ } = createClient({
  transport,
  middleware: [withScalars(schema$, { DateTime }), withValidation(schema$)],
});

const document = 'query ($date: DateTime!) { dayAfter(date: $date) }';
const variables = { date: new Date('2026-02-28T00:00:00Z') };
const data = await firstValueFrom(query$<{ dayAfter: Date }>(document, { variables }).pipe(toData()));
console.log('A Date each way:', data.dayAfter.toUTCString());

const rejection = await firstValueFrom(query$('{ dayAfer }'));
console.log('Never sent:', rejection.errors?.[0]?.message);
console.log('Requests, with the one for the schema:', server.requests.length);
await server.close();

const local = createClient({ transport: localTransport({ schema }) });
console.log('With no server:', await firstValueFrom(local.query$('{ dayAfter(date: "2026-12-31") }')));
