import type { GraphQLFormattedError } from 'graphql';
import type { OperatorFunction } from 'rxjs';
import { asText, hasNoData, isObject, toErrors, toResult, type GraphQLResult } from '../../../core/result.js';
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

/** The step of `throwTransportErrors`: emits the result in a parsed message, and throws if the message ends the stream. */
export function unwrap(message: unknown, options: Decoding, emit: (result: GraphQLResult) => void): void {
  const isEnvelope = isObject(message) && 'payload' in message;
  const content = isEnvelope ? message.payload : message;
  const errorsBeside = isEnvelope && message.errors ? toErrors(message.errors) : [];
  const result = toResult(content);
  const interruption = result && interruptionIn(result, redactorOf(options), options.kind);

  if (result) {
    const isOnlyInterruption = interruption && hasNoData(result) && !('incremental' in result);
    if (!isOnlyInterruption) emit(result);
  } else if (errorsBeside.length === 0 && !(isEnvelope && content === null)) {
    reportMalformed('A message is not a GraphQL result', asText(message), options);
  }

  if (errorsBeside.length > 0) throw abortError([...(interruption?.errors ?? []), ...errorsBeside], options);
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
  stage((output) => ({ next: (message) => unwrap(message, options, (result) => output.next(result)) }));
