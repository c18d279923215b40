// Replays exchanges that were recorded from Absinthe itself.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient, withSharing } from 'rxgql';
import { phoenixTransport } from 'rxgql/phoenix';
import { fakeSockets } from '../socket/fake-socket.js';
import { closingAfterEach } from '../support/closing.js';
import { observe } from '../support/observe.js';

const own = closingAfterEach();
const recordings = JSON.parse(readFileSync(join(__dirname, 'wire/absinthe.json'), 'utf8'));

/** The messages of a recording's first socket, without its heartbeats. */
function messagesOf({ frames }) {
  const all = frames.map(({ from, text }) => ({ from, frame: JSON.parse(text) }));
  const rejoin = all.findIndex(({ frame }, index) => index > 0 && frame[3] === 'phx_join');
  return all.slice(0, rejoin < 0 ? undefined : rejoin);
}

/**
 * Runs an operation for each recorded `doc`, and plays the server's side. A subscriber leaves where the recording
 * unsubscribes from its topic. Replies are matched to what the transport sends now, which need not be the same.
 */
async function replay(recording) {
  const { webSocket, next } = fakeSockets();
  const transport = own(phoenixTransport({ url: 'ws://test', webSocket, closeDelay: Infinity }));
  const { query$ } = createClient({ transport });
  const [, joinReply, ...messages] = messagesOf(recording);
  const opener = observe(query$('{ opener }'));
  const socket = await next();
  opener.unsubscribe();
  socket.open().receive(joinReply.frame);

  const operations = [];
  const refs = new Map();
  for (const { from, frame } of messages) {
    const [joinRef, ref, topic, event, payload] = frame;
    if (from === 'client' && event !== 'heartbeat') {
      const count = socket.sent.length;
      if (event === 'doc') {
        const answer = messages.find((each) => each.from === 'server' && each.frame[1] === ref)?.frame[4];
        const seen = observe(query$(payload.query, { variables: payload.variables }));
        operations.push({ answer, seen, topic: answer?.response.subscriptionId, bodies: [], hasLeft: false });
      }
      for (const operation of operations.filter((each) => each.topic && each.topic === payload.subscriptionId)) {
        operation.seen.unsubscribe();
        operation.hasLeft = true;
      }
      await next();
      refs.set(ref, socket.sent.slice(count).find((sent) => sent[3] === event)?.[1]);
    } else if (from === 'server') {
      socket.receive([joinRef, event === 'phx_reply' ? (refs.get(ref) ?? 'unsent') : ref, topic, event, payload]);
      for (const operation of operations.filter((each) => each.topic === topic && !each.hasLeft)) {
        operation.bodies.push(JSON.stringify(payload.result));
      }
    }
  }
  return { operations, socket };
}

/** In the recordings no two events are equal, so equal messages are copies. */
function expectRecordedOutcome({ answer, seen, topic, bodies }) {
  if (topic) expect(seen.values).toEqual([...new Set<string>(bodies)].map((body) => JSON.parse(body)));
  else if (answer) expect(seen).toMatchObject({ values: [answer.response], completed: true });
  else expect(seen.error.message).toContain('crashed');
}

const named = (name: string) => recordings.find((each) => each.name === name);
const joined = recordings.filter(({ name }) => !/^refused (connect|join)/.test(name));

it.each(joined)('$name: each operation gets its answer, or each of its events once', async (recording) => {
  const { operations } = await replay(recording);
  expect(operations).not.toEqual([]);
  operations.forEach(expectRecordedOutcome);
});

it('identical subscriptions under withSharing get each event once, from one doc', async () => {
  const { webSocket, next } = fakeSockets();
  const transport = own(phoenixTransport({ url: 'ws://test', webSocket }));
  const messages = messagesOf(named('identical subscriptions, with context_id, withSharing'));
  const events$ = createClient({ transport, middleware: [withSharing()] }).subscribe$(messages[2].frame[4].query);
  const subscribers = [observe(events$), observe(events$)];
  const framesFrom = (side) => messages.filter(({ from }) => from === side).map(({ frame }) => frame);
  const socket = (await next()).open().receive(...framesFrom('server'));
  subscribers.forEach(({ unsubscribe }) => unsubscribe());
  for (const { values } of subscribers) expect(values.map(({ data }) => data.shared['body'])).toEqual(['1', '2']);
  expect(socket.sent).toEqual(framesFrom('client'));
});

it.each(['no heartbeats', 'disconnect broadcast', 'server restart, kill', 'server restart, graceful'])(
  '%s: the close is retryable',
  async (name) => {
    const { operations, socket } = await replay(named(name));
    const [closeCode] = named(name).closeCodes;
    socket.drop(closeCode);
    expect(operations[0].seen.error).toMatchObject({ closeCode, retryable: true });
  },
);

it('a socket without Absinthe is refused for good', async () => {
  const { webSocket, next } = fakeSockets();
  const seen = observe(own(phoenixTransport({ url: 'ws://test', webSocket }))({ kind: 'query', query: '{ n }' }));
  (await next()).open().receive(named('refused join').frames[1].text);
  expect(seen.error).toMatchObject({ retryable: false, errors: [{ message: 'unmatched topic' }] });
});

it.each([
  ['nested params', '/socket', { params: { user: { id: 1, n: { x: 'a b&c+é' } }, tags: ['a', 'b'] } }],
  ['authToken', '/auth', { authToken: 'SFMyNTY.abc-_d.e' }],
  ['authToken with + in its base64', '/auth', { authToken: 'ab>é' }],
])('%s: the handshake is the one that the server read correctly', async (name, mountPoint, options) => {
  const { webSocket, next } = fakeSockets();
  observe(own(phoenixTransport({ url: mountPoint, webSocket, ...options }))({ kind: 'query', query: '{ n }' }));
  const { url, protocols = [] } = named(name);
  expect(await next()).toMatchObject({ url, protocols });
});
