import { concat, NEVER, of, throwError } from 'rxjs';
import { createClient, resumable, toData, TransportConnectionError } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { collect } from '../support/observe.js';

it.each([
  ['returns', () => NEVER],
  ['throws', () => JSON.parse('')],
])('marks only the requests that are made while an attempt is built, when that %s', (_, finish) => {
  const transport = mockTransport(() => NEVER);
  const { subscribe$ } = createClient({ transport });
  const start = () => subscribe$('subscription { a }').subscribe();
  const attempt = () => {
    resumable(() => NEVER).subscribe();
    start();
    return finish();
  };
  resumable(attempt).subscribe({ error: () => undefined });
  start();
  expect(transport.requests.map(({ resumes }) => resumes)).toEqual([true, undefined]);
});

it.each([
  { errors: [{ id: 7 }] },
  { errors: [{ id: 7, message: 'Disk full' }] },
  { extensions: { id: 7 } },
  { hasNext: 7 },
])('resumes from the data %j, though it has the shape of a result', async (data) => {
  const lost$ = throwError(() => new TransportConnectionError('lost'));
  const { subscribe$ } = createClient({
    transport: mockTransport((_, index) => (index ? of() : concat(of({ data }), lost$))),
  });
  const attempt = jest.fn(() => subscribe$('subscription { errors }').pipe(toData()));
  await collect(resumable(attempt, { initialDelay: 0 }));
  expect(attempt.mock.calls).toEqual([[undefined], [data]]);
});
