import { createClient, parseMultipart, retryWithBackoff, toData } from 'rxgql';
import { mockTransport, multipartBytes } from 'rxgql/testing';
import { take } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { expect, test } from 'vitest';

test('under Vitest, a stream that is cut short is retried in virtual time', () => {
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run((helpers) => {
    const results$ = helpers.cold('-a-b|', { a: { data: { id: 1 } }, b: { data: { id: 2 } } });
    const transport = mockTransport((_, index) =>
      multipartBytes(results$).pipe(take(index ? Infinity : 1), parseMultipart('graphql')),
    );
    const ids$ = createClient({ transport }).subscribe$('subscription { id }');

    helpers
      .expectObservable(ids$.pipe(retryWithBackoff({ jitter: 0 }), toData()))
      .toBe('-a 500ms a-b|', { a: { id: 1 }, b: { id: 2 } });
    helpers.expectSubscriptions(results$.subscriptions).toBe(['^!', '501ms ^---!']);
  });
});
