import {
  GraphQLResultError,
  TransportConnectionError,
  TransportError,
  TransportProtocolError,
  TransportServerError,
  TransportTimeoutError,
} from 'rxgql';
import { stageForEachTest } from './stage.js';

const stage = stageForEachTest();

/** What a follower gets when the leader's transport fails with this. */
async function passedOn(error) {
  const { follower } = await stage.leaderAndFollower();
  const seen = await follower.subscribe();
  await stage.streams[0].fail(error);
  return seen.error;
}

it.each([
  new TransportError('plain', { retryable: true, retryAfter: 5, partialResults: 2 }),
  new TransportConnectionError('dropped', { closeCode: 4403, needsCredentials: true, liveFor: 12 }),
  new TransportTimeoutError('late', { option: 'idleTimeout', limit: 9 }),
  new TransportServerError('refused', { status: 401, errors: [{ message: 'no', path: ['a', 0] }], data: { a: null } }),
  new TransportProtocolError('garbled', { needsSocket: true }),
  new GraphQLResultError({ errors: [{ message: 'no' }], extensions: { cost: 1 } }),
  new TypeError('a mistake'),
  new Error('another'),
])('keeps the class, the message and the facts of %s', async (error) => {
  const got = await passedOn(error);
  expect(Object.getPrototypeOf(got)).toBe(Object.getPrototypeOf(error));
  expect({ ...got }).toEqual({ ...error });
  expect([got.name, got.message, got.stack]).toEqual([error.name, error.message, error.stack]);
});

it('keeps headers, and a chain of causes', async () => {
  const root = Object.assign(new DOMException('reset', 'NetworkError'), { errno: 104, retry: () => undefined });
  const cause = new TypeError('fetch failed', { cause: root });
  const got = await passedOn(new TransportServerError('refused', { headers: new Headers({ 'x-id': '7' }), cause }));
  expect(got.headers.get('x-id')).toBe('7');
  expect(got.cause).toBeInstanceOf(TypeError);
  expect(got.cause.cause).toMatchObject({ name: 'NetworkError', message: 'reset', errno: 104 });
});

it('passes on an error that is its own cause', async () => {
  const error = new Error('round');
  error.cause = error;
  expect((await passedOn(error)).cause.message).toBe('round');
});

it("gives the app's own error its nearest known class, and what retry must know", async () => {
  class Throttled extends TransportServerError {
    name = 'Throttled';
  }
  const error = Object.defineProperty(new Throttled('slow down', { retryable: true }), 'liveFor', { value: 0 });
  const got = await passedOn(error);
  expect(got).toBeInstanceOf(TransportServerError);
  expect(got).toMatchObject({ name: 'Throttled', retryable: true, liveFor: 0 });
  expect(Object.keys(got)).toEqual(['name', 'retryable']);
});

it.each(['text', 0, null, { status: 7 }])('passes on a thrown %j', async (thrown) => {
  expect(await passedOn(thrown)).toEqual(thrown);
});

it('keeps the properties of a thrown instance that is no Error', async () => {
  class Refusal {
    status = 401;
  }
  expect(await passedOn(new Refusal())).toMatchObject({ status: 401 });
});

it("gives the leader's own subscriber the very error", async () => {
  const { own, ownStream } = await stage.leaderAndFollower();
  const error = new Error('mine');
  await ownStream.fail(error);
  expect(own.error).toBe(error);
});

it('does so too when the leader subscribes again after leading only for others', async () => {
  const { leader, own, follower } = await stage.leaderAndFollower();
  await follower.subscribe();
  own.unsubscribe();
  const [seen, error] = [await leader.subscribe(), new Error('mine')];
  await stage.streams[0].fail(error);
  expect(seen.error).toBe(error);
});

it('fails with the error of a headers function, as an attempt that never started', async () => {
  const { follower } = await stage.leaderAndFollower();
  const error = new Error('signed out');
  const seen = await follower.subscribe({ headers: () => Promise.reject(error) });
  expect(seen.error).toBe(error);
  expect(seen.error.liveFor).toBe(0);
  expect(stage.streams).toEqual([]);
});
