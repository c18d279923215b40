import { application } from '../angular/application.js';
import { provideEffects } from '@ngrx/effects';
import { provideStore, Store } from '@ngrx/store';
import { provideGraphQL } from 'rxgql/angular';
import { mockTransport } from 'rxgql/testing';
import { of, Subject } from 'rxjs';
import { closingAfterEach } from '../support/closing.js';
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
