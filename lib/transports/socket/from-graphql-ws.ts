import type { Client, SubscribePayload } from 'graphql-ws';
import { BehaviorSubject, first, mergeMap, Observable } from 'rxjs';
import { endOfTick$, inSubscribersContext } from '../../core/async-context.js';
import type { GraphQLRequest, Owner, Transport } from '../../core/request.js';
import { isObject, type GraphQLResult } from '../../core/result.js';
import { checkVariables } from '../../core/variables.js';
import { TransportClosedError, TransportConnectionError, UserChangedError } from '../../errors/classes.js';
import { classifyNetwork, mayBeCausedByARequest, networkReason, type Stage } from '../../errors/classify.js';
import { now } from '../../errors/deadline.js';
import { redactor } from '../../errors/redact.js';
import { whileOwned } from '../../errors/user-changed.js';
import { untilAnswered } from '../ending.js';
import { closeError, failTogether, unlessPageIsLeft, type SocketFailure } from './failure.js';
import { payloadOf } from './graphql-ws-dialects.js';
import { Operation, reasonsOf, type Peer } from './operation.js';

/** The client does not tell its URL. */
const ENDPOINT = 'the graphql-ws server';

/** Reads a close event or a socket's error event. Anything else was thrown by the client or one of its callbacks. */
function failureOf(event: unknown, peer: Peer, stage: Stage): SocketFailure | undefined {
  if (!isObject(event)) return undefined;
  const { type, code, reason, error: cause } = event;
  if (typeof code === 'number' && typeof reason === 'string') {
    const mayBeOneRequest = stage === 'working' && mayBeCausedByARequest(code);
    return { error: closeError(peer, { code, reason }, stage), mayBeOneRequest };
  }
  if (type !== 'error') return undefined;
  const why = networkReason(cause);
  const message = `The connection to ${ENDPOINT} failed${why && `: ${why}`}`;
  return { error: new TransportConnectionError(message, { ...classifyNetwork(cause, stage), cause }) };
}

interface Retirement {
  /** True from a change of user until the old user's socket has been closed. */
  readonly isRetiring$: Observable<boolean>;
  readonly watch: (owner: Owner | undefined) => void;
  /** Call when an operation has ended, since that may let the socket go. */
  readonly closeSoon: () => void;
}

/** Closes the client's socket when its user changes. It has only one, so the next user's operations must wait for that. */
function retirement(client: Pick<Client, 'on'> & Partial<Client>, running: Set<Operation>): Retirement {
  const isRetiring$ = new BehaviorSubject(false);
  let owner: Owner | undefined;
  let isOpening = false;

  const closeIfUnused = (): void => {
    const awaitsAnswer = [...running].some(({ request }) => request.kind === 'mutation');
    // Terminating a socket of the `ws` package before it has opened would crash the process.
    if (!isRetiring$.value || awaitsAnswer || isOpening) return;
    client.terminate?.();
    isRetiring$.next(false);
  };

  const closeSoon = (): void => {
    if (isRetiring$.value) endOfTick$().subscribe(closeIfUnused);
  };

  const setOpening = (value: boolean) => (): void => {
    isOpening = value;
    closeSoon();
  };

  const watch = (latest = owner): void => {
    if (latest === owner) return;
    if (!owner) {
      client.on('connecting', setOpening(true));
      for (const event of ['opened', 'closed', 'error'] as const) client.on(event, setOpening(false));
    }
    owner = latest;
    owner?.changed$.subscribe(() => {
      isRetiring$.next(true);
      closeSoon();
    });
  };

  return { isRetiring$, watch, closeSoon };
}

/**
 * Makes a transport of a `graphql-ws` client that the app already has.
 *
 * That client would send an operation again after a reconnect, which hides a gap in a subscription and repeats a
 * mutation. Here, an operation that was sent fails when its socket closes, as on every other transport.
 */
export const fromGraphQLWs = (client: Pick<Client, 'subscribe' | 'on'>): Transport => {
  const running = new Set<Operation>();
  const { isRetiring$, watch, closeSoon } = retirement(client, running);

  /** Only a socket's events show its URL, and nothing shows the client's `connectionParams`. */
  const peerAt = (url?: string): Peer => ({
    endpoint: ENDPOINT,
    redactorFor: (operation) =>
      redactor(() => [{ url }, (operation ? [operation] : [...running]).map(({ sentWith }) => sentWith)]),
  });
  const peer = peerAt();

  const fail = (operation: Operation, event: unknown): void => {
    if (operation.subscriber.closed) return;
    const wasSent = running.has(operation);
    const { target } = Object(event) as { target?: { url?: string } };
    const failure = failureOf(event, peerAt(target?.url), wasSent ? 'working' : 'handshake');
    if (failure) failTogether(wasSent ? [...running] : [operation], failure);
    else operation.fail(event);
  };

  const noteSent = (operation: Operation): void => {
    const { subscriber } = operation;
    running.add(operation);
    operation.markSent(now());
    subscriber.add(() => {
      running.delete(operation);
      closeSoon();
    });
    subscriber.add(client.on('closed', (event) => fail(operation, event)));
    subscriber.add(client.on('error', (event) => fail(operation, event)));
    queueMicrotask(() => operation.announce());
  };

  const run = (operation: Operation): (() => void) => {
    const params = payloadOf(operation.request) as SubscribePayload;
    // The client has no event for sending, but it serialises the payload at that very moment.
    const toJSON = (): SubscribePayload => {
      if (operation.stage === 'waiting') noteSent(operation);
      return params;
    };

    const dispose = client.subscribe(Object.defineProperty({ ...params }, 'toJSON', { value: toJSON }), {
      next: (result) => operation.deliver(result, peer),
      complete: () => {
        if (operation.stage !== 'waiting') operation.complete();
        else operation.fail(new TransportClosedError('The graphql-ws client was disposed'));
      },
      error: (failure) => {
        if (Array.isArray(failure)) operation.deliver(reasonsOf(failure), peer);
        else fail(operation, failure);
        operation.complete();
      },
    });

    // Disposed of during a result, the client releases its socket again at a `complete` that came in the same read.
    // Its count of operations is then wrong, and it closes the socket too early or never.
    return () => {
      if (operation.stage === 'answered') queueMicrotask(dispose);
      else dispose();
    };
  };

  const operation$ = (request: GraphQLRequest): Observable<GraphQLResult> =>
    new Observable<GraphQLResult>((subscriber) => {
      checkVariables(request, 'A WebSocket');
      watch(request.owner);
      // The client assigns the id.
      const operation = new Operation('', request, subscriber);
      const failIfUnsent = (): void => {
        if (operation.stage === 'waiting') operation.fail(new UserChangedError());
      };
      subscriber.add(request.owner?.changed$.subscribe(failIfUnsent));
      return run(operation);
    }).pipe(untilAnswered(request), unlessPageIsLeft);

  return (request) =>
    isRetiring$.pipe(
      first((isRetiring) => !isRetiring),
      inSubscribersContext,
      whileOwned(request),
      mergeMap(() => operation$(request)),
    );
};
