// For the protocols in which the server confirms each subscription.
import type { Subscription } from 'rxjs';
import { now } from '../../deadline/deadline.js';
import type { TransportError } from '../../errors/classes.js';
import { ACK_TIMEOUT, answerDeadline$ } from './liveness.js';
import type { Operation, Peer } from './operation.js';

/** Fails an operation that the server does not confirm in time. Unsubscribe from the result when it does. */
export function awaitConfirmation(operation: Operation, { endpoint }: Peer, limit = ACK_TIMEOUT): Subscription {
  const deadline = answerDeadline$(endpoint, { option: 'ackTimeout', limit }).subscribe({
    error: (error: TransportError) => operation.fail(error),
  });
  operation.subscriber.add(deadline);
  return deadline;
}

/** The operation is live from now: the wait for its confirmation does not count. */
export function confirm(operation: Operation): void {
  operation.startedAt = now();
  operation.announce();
}
