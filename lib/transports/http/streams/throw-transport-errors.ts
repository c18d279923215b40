import type { OperatorFunction } from 'rxjs';
import { TransportServerError } from '../../../errors/classes.js';
import { protocolError } from '../../../errors/old-failure.js';
import { isObject, isResult, messagesOf, toErrors, type GraphQLResult } from '../../../operation/result.js';
import { malformed, stage, type DecodeOptions } from './stage.js';

/** A router ends its subscriptions with these codes on every deployment, and expects them back. */
const RELOAD = /^SUBSCRIPTION_(SCHEMA|CONFIG)_RELOAD$/;

const isReload = (errors: unknown): boolean =>
  toErrors(errors).some((error) => RELOAD.test(String(error.extensions?.code)));

const abort = (errors: unknown): TransportServerError =>
  new TransportServerError(`The server ended the stream: ${messagesOf(errors)}`, {
    errors: toErrors(errors),
    retryable: isReload(errors),
  });

/**
 * Takes each result out of its `payload` envelope, if it has one. Errors beside the envelope end the stream with a
 * `TransportServerError`; errors inside it are part of the result.
 *
 * ```
 * --{payload: a}--b--{payload: null, errors}--
 * --a-------------b--#
 * ```
 */
export const throwTransportErrors = (options: DecodeOptions = {}): OperatorFunction<unknown, GraphQLResult> =>
  stage((output) => (part) => {
    const isEnvelope = isObject(part) && 'payload' in part;
    const result = isEnvelope ? part.payload : part;
    const fatal = isEnvelope && part.errors && toErrors(part.errors).length > 0;

    if (isResult(result)) {
      // Hive Router announces a reload inside the result, and then closes as if the subscription were complete.
      const reload = result.errors && isReload(result.errors);
      if (!reload || result.data) output.next(result);
      if (reload && !fatal) throw abort(result.errors);
    } else if (!fatal && !(isEnvelope && result === null)) {
      malformed(options, protocolError('A message is not a GraphQL result', (options.json ?? JSON).stringify(part)));
    }
    if (fatal) throw abort(part.errors);
  });
