import { application } from '../angular/application.js';
import { provideEffects } from '@ngrx/effects';
import { provideStore, Store } from '@ngrx/store';
import { createClient, retryWithBackoff } from 'rxgql';
import { provideGraphQL } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { BehaviorSubject, Subject } from 'rxjs';
import { startGraphQLWs } from '../servers/graphql-ws.js';
import { closingAfterEach } from '../support/closing.js';
import { observe, until } from '../support/observe.js';
import { exampleExporting } from './from-docs.js';
import * as documents from './orders.js';

const started = closingAfterEach();

it('the NgRx effect runs from opened to closed, and outlives a failure', async () => {
  const { OrderActions, watchOrders } = exampleExporting('stores.md', 'watchOrders', documents);
  const attempts = [new Subject(), new Subject()];
  const app = await started(
    application([
      provideGraphQL(() => ({ transport: mockTransport((_, index) => attempts[index]) })),
      provideStore({ last: (_, action) => action }),
      provideEffects({ watchOrders }),
    ]),
  );
  const store = app.get(Store);
  const last = store.selectSignal((state) => state.last);
  const order = { id: 'a', version: 1, status: 'open' };

  store.dispatch(OrderActions.opened());
  attempts[0].next({ errors: [{ message: 'Not allowed' }] });
  expect(last()).toEqual(OrderActions.failed({ message: 'Not allowed' }));

  store.dispatch(OrderActions.opened());
  attempts[1].next({ data: { orderChanged: { order } } });
  expect(last()).toEqual(OrderActions.changed({ order }));

  store.dispatch(OrderActions.closed());
  expect(attempts.map(({ observed }) => observed)).toEqual([false, false]);
});

it('a socket that follows a token brings its subscriptions back with the new one', async () => {
  const { socketFollowing } = exampleExporting('stores.md', 'socketFollowing');
  const tokens = [];
  const server = await started(startGraphQLWs({ onSubscribe: (ctx) => void tokens.push(ctx.connectionParams.token) }));
  const token$ = new BehaviorSubject('first');
  const transport = await started(socketFollowing(token$, server.url));
  const { subscribe$ } = createClient({ transport });
  const seen = observe(subscribe$('subscription { tick(upTo: 1, hold: true) { id } }').pipe(retryWithBackoff()));

  await until(() => seen.values.length === 1);
  token$.next('second');
  await until(() => seen.values.length === 2 && server.stats.running === 1);
  expect(tokens).toEqual(['first', 'second']);
  seen.unsubscribe();
});
