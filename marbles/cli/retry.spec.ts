import { withRetry } from 'rxgql';
import { catchError, of } from 'rxjs';
import { withDeadline } from '../../lib/cli/deadline.js';
import { marbles } from '../run.js';

it(
  'counts an attempt that outlasts resetAfter with no result as a failure',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const silent$ = cold('-');
    const retry = withRetry({ maxRetries: 1, initialDelay: 500, jitter: 0 });
    const results$ = retry(withDeadline(11_000, true)(() => silent$))({ kind: 'query', query: '' });
    expectObservable(results$.pipe(catchError(() => of('e'))), '^ 100s !').toBe('22500ms (e|)');
    expectSubscriptions(silent$.subscriptions).toBe(['^ 10999ms !', '11500ms ^ 10999ms !']);
  }),
);
