import { isObject, toResult, type GraphQLResult } from '../../../operation/result.js';
import { mayHoldValue } from '../response/media-type.js';
import { answerOutcome, type Outcome } from '../response/outcome.js';
import { unexpectedReply, type WholeReply } from '../response/whole-reply.js';
import type { HttpAttempt } from '../http-attempt.js';

/** Absinthe wraps each result in `payload`. */
const resultOf = (entry: unknown): GraphQLResult | undefined =>
  toResult(isObject(entry) && 'payload' in entry ? entry.payload : entry);

/** The results in the reply to a batch of `size` operations. Any other reply is thrown as the error of them all. */
export function readBatch(reply: WholeReply, size: number, decoding: HttpAttempt['decoding']): Outcome[] {
  const { body } = reply;
  const entries: unknown[] = mayHoldValue(reply) && Array.isArray(body) ? body : [];
  const results = entries.map(resultOf).filter((result) => result !== undefined);
  if (entries.length === size && results.length === size) {
    return results.map((result) => answerOutcome(result, decoding.redact));
  }
  const refusal = mayHoldValue(reply) ? toResult(body) : undefined;
  const outage = refusal && answerOutcome(refusal, decoding.redact).error;
  throw outage ?? unexpectedReply(reply, `a list of ${size} results; is batching enabled on the server?`, decoding);
}
