import { diagnose as diagnosePlainly, type Diagnosis } from '../browser/diagnose.js';
import { isObject } from '../../operation/result.js';

/** A rejected certificate, a bad key, or a request that undici will not send, as one with a hop-by-hop header. */
const PERMANENT = /CERT|_O?SSL_|SIGNATURE|_CA$|INVALID_ARG|NOT_SUPPORTED|REQ_CONTENT_LENGTH/;
const UNSENT = /REFUSED|NOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT/;

/** On Node, `fetch` and WebSocket keep the reason, with its code, at the end of a chain of causes. */
export const diagnose = (error: unknown): Diagnosis => {
  const { cause, code } = Object(error) as { cause?: unknown; code?: unknown };
  if (isObject(cause)) return diagnose(cause);
  const plain = diagnosePlainly(error);
  if (typeof code !== 'string') return plain;
  return {
    reason: plain.reason.includes(code) ? plain.reason : `${plain.reason} (${code})`.trim(),
    retryable: !PERMANENT.test(code),
    unsent: UNSENT.test(code),
  };
};
