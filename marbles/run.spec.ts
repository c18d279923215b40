import { retryWithBackoff, TransportConnectionError } from 'rxgql';
import { throwError } from 'rxjs';
import { marbles } from './run.js';

it('fails a marble test whose subject never ends', () => {
  const endless$ = throwError(() => new TransportConnectionError('lost')).pipe(retryWithBackoff());
  expect(marbles(() => void endless$.subscribe())).toThrow('The test is still running');
});
