import { application } from '../angular/application.js';
import { provideEffects } from '@ngrx/effects';
import { provideStore, Store } from '@ngrx/store';
import { QueryClient, QueryObserver } from '@tanstack/query-core';
import { createClient } from 'rxgql';
import { provideGraphQL } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { of, Subject } from 'rxjs';
import { closingAfterEach } from '../support/closing.js';
import { until } from '../support/observe.js';
import { exampleExporting } from './from-docs.js';
import * as documents from './orders.js';

const started = closingAfterEach();

it('the NgRx effect runs from opened to closed, and outlives a failure', async () => {
  const { liveOrders } = exampleExporting('live-state.md', 'liveOrders', documents);
  const { OrderActions, watchOrders } = exampleExporting('stores.md', 'watchOrders', { liveOrders });
  const attempts = [new Subject(), new Subject()];
  const unused = [...attempts];
  const transport = mockTransport(({ kind }) => (kind === 'query' ? of({ data: { orders: [] } }) : unused.shift()));
  const app = await started(
    application([
      provideGraphQL(() => ({ transport })),
      provideStore({ last: (_, action) => action }),
      provideEffects({ watchOrders }),
    ]),
  );
  const store = app.get(Store);
  const last = store.selectSignal((state) => state.last);
  const order = { id: 'a', version: 1, status: 'open' };

  store.dispatch(OrderActions.opened());
  attempts[0].next({ errors: [{ message: 'Not allowed' }] });
  expect(last().state).toMatchObject({ status: 'failed', error: { message: 'Not allowed' } });

  store.dispatch(OrderActions.opened());
  attempts[1].next({ data: { orderChanged: { order } } });
  expect(last()).toEqual(OrderActions.updated({ state: { status: 'ready', data: { orders: [order] } } }));

  store.dispatch(OrderActions.closed());
  expect(attempts.map(({ observed }) => observed)).toEqual([false, false]);
});

it('the SignalStore follows the live list, starts over after a failure, and stops with its injector', async () => {
  const { liveOrders } = exampleExporting('live-state.md', 'liveOrders', documents);
  const { OrdersStore } = exampleExporting('stores.md', 'OrdersStore', { liveOrders });
  const attempts = [new Subject(), new Subject()];
  const unused = [...attempts];
  const transport = mockTransport(({ kind }) => (kind === 'query' ? of({ data: { orders: [] } }) : unused.shift()));
  const app = await started(application([provideGraphQL(() => ({ transport })), OrdersStore]));
  const store = app.get(OrdersStore);
  const order = { id: 'a', version: 1, status: 'open' };

  attempts[0].next({ errors: [{ message: 'Not allowed' }] });
  expect([store.status(), store.error().message]).toEqual(['failed', 'Not allowed']);
  store.connect();
  attempts[1].next({ data: { orderChanged: { order } } });
  expect([store.status(), store.orders(), store.error()]).toEqual(['ready', [order], undefined]);
  app.close();
  expect(attempts[1].observed).toBe(false);
});

it('TanStack Query loads again for a change that came during its first load, and cancels that one', async () => {
  const { ordersQuery, keepOrdersFresh } = exampleExporting('stores.md', 'ordersQuery', documents);
  const [events$, loads] = [new Subject(), []];
  const respond = ({ kind }) => (kind === 'query' ? loads[loads.push(new Subject()) - 1] : events$);
  const client = createClient({ transport: mockTransport(respond, { autoStart: false }) });
  const queryClient = new QueryClient();
  const observer = new QueryObserver(queryClient, ordersQuery(client));
  const [unwatch, following] = [observer.subscribe(() => undefined), keepOrdersFresh(client, queryClient)];
  started({ close: () => (unwatch(), following.unsubscribe(), queryClient.clear()) });

  await until(() => loads.length === 1);
  events$.next({ data: { orderChanged: {} } });
  await until(() => loads.length === 2);
  loads[1].next({ data: { orders: ['new'] } });
  loads[1].complete();
  await until(() => observer.getCurrentResult().isSuccess);
  expect([observer.getCurrentResult().data, loads[0].observed]).toEqual([{ orders: ['new'] }, false]);
});
