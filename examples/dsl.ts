// Fetches a server's schema, builds a subscription from it, and streams the results.
import { createClient, httpTransport, toData } from 'rxgql';
import { dslGql, dslSchema, dslSubscription, dslVariables } from 'rxgql/dsl';
import { fetchSchema$ } from 'rxgql/schema';
import { firstValueFrom } from 'rxjs';
import { startRouter } from '../spec/servers/router.js';

const server = await startRouter();
const client = createClient({ transport: httpTransport({ url: server.url }) });

const ds = dslSchema(await firstValueFrom(fetchSchema$(client)));
const vars = dslVariables('upTo', 'brief');

const ticks = dslGql({
  Ticks: dslSubscription(
    ds.Subscription.tick({ upTo: vars.upTo.default(5), every: 20 }).select(
      { number: ds.Tick.id },
      ds('__typename').directives(ds('@skip')({ if: vars.brief })),
    ),
  ),
});
console.log(String(ticks));

await client
  .subscribe$(ticks, { variables: { upTo: 3, brief: true } })
  .pipe(toData())
  .forEach(console.log);

try {
  ds.Subscription.tick({ upto: 3 });
} catch (error) {
  console.log('A mistake never reaches the server:', String(error));
}

await server.close();
