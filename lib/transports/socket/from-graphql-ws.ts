import type { Client, SubscribePayload } from 'graphql-ws';
import { Observable } from 'rxjs';
import { diagnose } from '#diagnose';
import { TransportClosedError, TransportConnectionError } from '../../errors/classes.js';
import { afterSending } from '../../errors/old-failure.js';
import { checkVariables } from '../../operation/variables.js';
import { paramsOf, type Transport } from '../../operation/request.js';
import { requireResult } from '../old-require-result.js';
import { isObject, type GraphQLResult } from '../../operation/result.js';
import { closeError } from './close-error.js';
import { announce, reasonsOf } from './operation.js';

/** The client does not tell its URL. */
const ENDPOINT = 'the graphql-ws server';

/** The client fails with a close event, a socket's error event, or whatever one of its callbacks threw. */
const toError = (failure: unknown): unknown => {
  if (!isObject(failure)) return failure;
  if (typeof failure.code === 'number' && 'reason' in failure) {
    return closeError(ENDPOINT, failure as Pick<CloseEvent, 'code' | 'reason'>);
  }
  if (failure.type !== 'error') return failure;
  const { reason, retryable } = diagnose(failure.error);
  return new TransportConnectionError(`The connection to ${ENDPOINT} failed${reason && `: ${reason}`}`, {
    retryable,
    cause: failure.error,
  });
};

/**
 * Makes a transport of a `graphql-ws` client that the app already has.
 *
 * That client would send an operation again after a reconnect, which hides a gap in a subscription and repeats a
 * mutation. Here, an operation that was sent fails when its socket closes, as on every other transport.
 */
export const fromGraphQLWs =
  (client: Pick<Client, 'subscribe' | 'on'>): Transport =>
  (request) =>
    new Observable<GraphQLResult>((subscriber) => {
      checkVariables(request, 'A WebSocket');
      const params = paramsOf(request) as SubscribePayload;
      let sent = false;

      const fail = (failure: unknown): void => {
        const error = toError(failure);
        subscriber.error(sent ? afterSending(error, request) : error);
      };

      // The client has no event for sending, but it serialises the payload at that very moment.
      const toJSON = (): SubscribePayload => {
        if (!sent) {
          subscriber.add(client.on('closed', fail));
          subscriber.add(client.on('error', fail));
          queueMicrotask(() => announce({ request, subscriber }));
        }
        sent = true;
        return params;
      };

      return client.subscribe(Object.defineProperty({ ...params }, 'toJSON', { value: toJSON }), {
        next: (result) => subscriber.next(result as GraphQLResult),
        complete: () =>
          sent ? subscriber.complete() : fail(new TransportClosedError('The graphql-ws client was disposed')),
        error: (failure) => {
          if (Array.isArray(failure)) subscriber.next(reasonsOf(failure));
          else fail(failure);
          subscriber.complete();
        },
      });
    }).pipe(requireResult(request));
