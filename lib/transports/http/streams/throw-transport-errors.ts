import type { GraphQLFormattedError } from 'graphql';
import type { OperatorFunction, Subscriber } from 'rxjs';
import { asText, hasNoData, isObject, toErrors, toResult, type GraphQLResult } from '../../../core/result.js';
import { amend } from '../../../errors/attempt.js';
import type { TransportServerError } from '../../../errors/classes.js';
import { FINAL } from '../../../errors/classify.js';
import { serverError } from '../../../errors/quoting.js';
import { interruptionIn } from '../../ending.js';
import { redactorOf, reportMalformed, stage, type DecodeOptions, type Decoding } from './stage.js';

/** The error for a server that says outside any result why it ends the stream. */
export function abortError(errors: readonly GraphQLFormattedError[], options: Decoding): TransportServerError {
  const redact = redactorOf(options);
  return (
    interruptionIn({ errors }, redact, options.kind) ??
    serverError('The server ended the stream', errors, redact, FINAL)
  );
}

/** Whether a parsed message holds its result under `payload`, as in Apollo's multipart protocol. */
export const isEnvelope = (message: unknown): message is Record<string, unknown> =>
  isObject(message) && 'payload' in message;

/** The fast path. Nearly every message is data with no errors, in an envelope or not, and needs no other check. */
function errorFreeResultIn(message: unknown): GraphQLResult | undefined {
  if (!isObject(message) || message.errors !== undefined) return undefined;
  const result = message.payload === undefined ? message : message.payload;
  return isObject(result) && isObject(result.data) && result.errors === undefined ? result : undefined;
}

/** Emits the result in a parsed message, and throws if the message ends the stream. */
function unwrap(message: unknown, options: Decoding, output: Subscriber<GraphQLResult>): void {
  const content = isEnvelope(message) ? message.payload : message;
  const errorsBeside = isEnvelope(message) && message.errors ? toErrors(message.errors) : [];
  const result = toResult(content);
  const interruption = result && interruptionIn(result, redactorOf(options), options.kind);

  if (result) {
    const isOnlyInterruption = interruption && hasNoData(result) && !('incremental' in result);
    if (!isOnlyInterruption) output.next(result);
  } else if (errorsBeside.length === 0 && !(isEnvelope(message) && content === null)) {
    reportMalformed('A message is not a GraphQL result', asText(message), options);
  }

  if (errorsBeside.length > 0) {
    const error = abortError([...(interruption?.errors ?? []), ...errorsBeside], options);
    throw interruption?.data === undefined ? error : amend(error, { data: interruption.data });
  }
  if (interruption) throw interruption;
}

/**
 * Takes each result out of its `payload` envelope, if it has one. Errors beside the envelope end the stream with a
 * `TransportServerError`. Errors inside it are part of the result, unless a gateway announces an outage with them.
 *
 * ```
 * --{payload: a}--b--{payload: null, errors}--
 * --a-------------b--#
 * ```
 */
export const throwTransportErrors = (options: DecodeOptions = {}): OperatorFunction<unknown, GraphQLResult> =>
  stage((output) => ({
    next: (message) => {
      const result = errorFreeResultIn(message);
      if (result) output.next(result);
      else unwrap(message, options, output);
    },
  }));
