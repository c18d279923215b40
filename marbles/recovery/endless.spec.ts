import { createClient, retryWithBackoff, TransportProtocolError, TransportServerError } from 'rxgql';
import { withRetry, withSharing } from 'rxgql';
import { mockTransport } from 'rxgql/testing';
import { marbles } from '../run.js';

const TICKS = 'subscription { tick }';
const BACKOFF = { initialDelay: 2, jitter: 0 };
const locations = [{ line: 1, column: 16 }];
const ticks = { a: { data: { tick: 1 } }, b: { data: { tick: 2 } } };
const failing = (error: object, rest?: object) => ({ errors: [{ message: 'Boom', ...error }], ...rest });

/** Subscribes under retry, to one of `attempts` after the other. */
const endless$ = (...attempts) =>
  createClient({ transport: mockTransport((_, index) => attempts[index]) })
    .subscribe$(TICKS, { endless: true })
    .pipe(retryWithBackoff(BACKOFF));

it(
  'subscribes again after a completion',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const first = cold(' -a-|', ticks);
    const second = cold('     -b', ticks);
    expectObservable(endless$(first, second)).toBe('-a----b', ticks);
    expectSubscriptions(first.subscriptions).toBe('^--!');
    expectSubscriptions(second.subscriptions).toBe('-----^');
  }),
);

it.each([
  ['an unknown code', failing({ extensions: { code: 'UPSTREAM_HICCUP' } })],
  ['no code, and null data', failing({}, { data: null })],
  ['a source that could not be opened', failing({ path: ['tick'], locations })],
  ['a failing login service', failing({ message: 'The JWT service is unavailable' })],
  ["a proxy's page that the gateway could not parse", failing({ message: 'Unexpected token < in JSON' })],
])('takes errors with %s for an outage, though the stream stays open', (_, e) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const first = cold(' -e---', { e });
    const second = cold('   -b', ticks);
    expectObservable(endless$(first, second)).toBe('----b', ticks);
    expectSubscriptions(first.subscriptions).toBe('^!');
    expectSubscriptions(second.subscriptions).toBe('---^');
  })(),
);

it.each([
  ['a null field', failing({ path: ['tick'], locations }, { data: { tick: null } })],
  ['null data', failing({ path: ['tick', 'id'], locations }, { data: null })],
  ['a forbidden field', failing({ message: 'Forbidden', path: ['tick', 'secret'] }, { data: null })],
  ['data', failing({}, { data: { tick: 1 } })],
])('delivers the errors of one event with %s, and still outlives a completion', (_, e) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const first = cold(' -e-|', { e });
    const second = cold('     -b', ticks);
    expectObservable(endless$(first, second)).toBe('-e----b', { ...ticks, e });
    expectSubscriptions(first.subscriptions).toBe('^--!');
    expectSubscriptions(second.subscriptions).toBe('-----^');
  })(),
);

it.each([
  ['the document, by its locations', failing({ locations })],
  ['the document, by its code', failing({ extensions: { code: 'GRAPHQL_VALIDATION_FAILED' } })],
  ['the document, as graphql-ruby words it', failing({ locations, path: ['subscription', 'nope'] })],
  ["the document's id", failing({ extensions: { code: 'PERSISTED_QUERY_NOT_IN_LIST' } })],
  ['the user, by its code', failing({ extensions: { code: 'FORBIDDEN' } })],
  ['the user, by its status', failing({ extensions: { http: { status: 403 } } })],
  ['the user, at the field', failing({ message: 'Not authorized', path: ['tick'] }, { data: null })],
])('delivers a rejection of %s, and completes', (_, e) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const attempt = cold('-e|', { e });
    expectObservable(endless$(attempt)).toBe('-e|', { e });
    expectSubscriptions(attempt.subscriptions).toBe('^-!');
  })(),
);

it(
  'does not take errors for a rejection of a document that has had an event',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const first = cold(' ae|', { ...ticks, e: failing({ locations }) });
    expectObservable(endless$(first, cold('b', ticks))).toBe('a--b', ticks);
    expectSubscriptions(first.subscriptions).toBe('^!');
  }),
);

it.each([
  [true, new TransportServerError('Aborted', failing({}))],
  [true, new TransportServerError('Failed', { ...failing({ path: ['tick'] }), status: 500 })],
  [false, new TransportServerError('Bad request', { ...failing({}), status: 400 })],
  [false, new TransportServerError('Aborted', failing({ message: 'Forbidden' }))],
  [false, new TransportServerError('Who?', { ...failing({}), needsCredentials: true })],
  [false, new TransportProtocolError('No streams', failing({}))],
])('retries (%s) after the final error %s', (isRetried, error) =>
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const second = cold('b', ticks);
    expectObservable(endless$(cold('-#', {}, error), second)).toBe(isRetried ? '---b' : '-#', ticks, error);
    expectSubscriptions(second.subscriptions).toBe(isRetried ? '---^' : []);
  })(),
);

it(
  'backs off while the server ends each attempt at once, and starts afresh after a live one',
  marbles(({ cold, expectSubscriptions }) => {
    const [brief, long, last] = [cold('|'), cold('10s |'), cold('-')];
    endless$(brief, brief, long, last).subscribe();
    expectSubscriptions(brief.subscriptions).toBe(['(^!)', '--(^!)']);
    expectSubscriptions(last.subscriptions).toBe('10008ms ^');
  }),
);

it(
  'works under withRetry, and is not shared with a subscriber who expects an end',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const stream = cold('-a|', ticks);
    const middleware = [withSharing(), withRetry(BACKOFF)];
    const { subscribe$ } = createClient({ transport: () => stream, middleware });
    expectObservable(subscribe$(TICKS)).toBe('-a|', ticks);
    expectObservable(subscribe$(TICKS, { endless: true }), '-------!').toBe('-a---a', ticks);
    expectSubscriptions(stream.subscriptions).toBe(['^-!', '^-!', '----^-!']);
  }),
);

it(
  'leaves a query alone',
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const e = failing({});
    const answer = cold('-e|', { e });
    const { query$ } = createClient({ transport: () => answer });
    expectObservable(query$('{ tick }', { endless: true })).toBe('-e|', { e });
    expectSubscriptions(answer.subscriptions).toBe('^-!');
  }),
);
