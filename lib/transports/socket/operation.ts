import { from, type Subscription } from 'rxjs';
import { protocolError } from '../../errors/old-failure.js';
import { isResult, toErrors, type GraphQLResult } from '../../operation/result.js';
import { ACK_TIMEOUT, deadline$ } from './deadline.js';
import type { Operation, Wire } from './dialect.js';

/** Runs `action` on each operation. RxJS reports what one call throws, and the others still run. */
export const each = (operations: Iterable<Operation>, action: (operation: Operation) => void): void =>
  void from([...operations]).subscribe(action);

/** Fails an operation that the server does not confirm in time. Unsubscribe from the result when it does. */
export const awaitConfirmation = ({ subscriber }: Operation, wire: Wire, ackTimeout = ACK_TIMEOUT): Subscription => {
  const deadline = deadline$(ackTimeout, 'ackTimeout', wire.endpoint).subscribe({
    error: (error: unknown) => subscriber.error(error),
  });
  subscriber.add(deadline);
  return deadline;
};

/** Tells the caller that an operation is live. If its callback throws, that operation alone fails. */
export const announce = ({ request, subscriber }: Omit<Operation, 'id'>): void => {
  try {
    if (!subscriber.closed) request.onStart?.();
  } catch (error) {
    subscriber.error(error);
  }
};

/** Emits what the server sent as a result. If it is none, that operation alone fails. */
export const deliver = ({ subscriber }: Operation, payload: unknown, { endpoint }: Wire): void => {
  if (isResult(payload)) subscriber.next(payload);
  else subscriber.error(protocolError(`${endpoint} sent no GraphQL result`, describe(payload)));
};

/** A custom `json.parse` may have made big integers, which `JSON.stringify` refuses. */
const describe = (payload: unknown): string =>
  JSON.stringify(payload ?? null, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));

/** The errors of a refusal, in whatever shape they came. There is always at least one. */
export const reasonsOf = (payload: unknown): Required<Pick<GraphQLResult, 'errors'>> => {
  const errors = toErrors(payload);
  return { errors: errors.length ? errors : [{ message: 'No reason given' }] };
};
