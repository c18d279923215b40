import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { liveState, TransportConnectionError } from 'rxgql';
import { Subject } from 'rxjs';
import { until } from '../support/observe.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const CHANGES = 1000;

it('liveState holds changes only while a request runs', async () => {
  const [changes$, more$, wake$] = [new Subject(), new Subject(), new Subject()];
  let request$;
  const request = () => (request$ = new Subject());
  const answer = () => (request$.next(0), request$.complete());
  const source = { load: request, loadMore: request, more$, changes: () => changes$, apply: (count) => count + 1 };
  let state;
  const subscription = liveState(source, { initialDelay: 600_000, wake$ }).subscribe((each) => (state = each));

  const sent = [];
  function send() {
    for (let count = 0; count < CHANGES; count++) {
      const change = {};
      sent.push(new WeakRef(change));
      changes$.next(change);
    }
  }
  /** In thousands, since the engine may keep a few. */
  async function held() {
    await setImmediate();
    collectGarbage();
    return Math.round(sent.filter((change) => change.deref()).length / CHANGES);
  }

  // An optimising compiler that is still at work can keep an object alive for a moment.
  const untilReleased = () => until(async () => (await held()) === 0);

  try {
    send();
    expect(await held()).toBe(1);
    request$.error(new TransportConnectionError('lost'));
    send();
    await untilReleased();

    wake$.next(0);
    send();
    answer();
    send();
    await untilReleased();

    more$.next(0);
    send();
    answer();
    await untilReleased();
    expect(state).toEqual({ status: 'ready', data: CHANGES });
  } finally {
    subscription.unsubscribe();
  }
});
