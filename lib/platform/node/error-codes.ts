// `#error-codes` on Node: what the code of a network failure says.
import type { NetworkFailure } from '../types.js';

/** A request that undici will not send, such as one with a hop-by-hop header. */
const UNSENDABLE = /INVALID_ARG|NOT_SUPPORTED|REQ_CONTENT_LENGTH/;
/** In a handshake, a rejected certificate or a bad key. On a working connection, a damaged record. */
const TLS_FAILURE = /CERT|_O?SSL_|SIGNATURE|_CA$/;
/** Damage in transit, which is retryable at any stage: `fetch` may meet it on a connection that it has kept alive. */
const DAMAGED_RECORD = /BAD_RECORD_MAC|DECRYPTION_FAILED/;
/** No connection came about. */
const NEVER_CONNECTED = /REFUSED|NOTFOUND|EAI_AGAIN|CONNECT_TIMEOUT/i;
const CONNECTION_LOST = /^(ECONNRESET|EPIPE|ETIMEDOUT|ENETDOWN|E(NET|HOST)UNREACH|UND_ERR_SOCKET)$/;
/** undici's message for a proxy that refuses CONNECT. Its code for that is the one of any abort. */
const TUNNEL_REFUSED = /^Proxy response \((\d+)\)/;

export function readErrorCode(code: string, message: string): NetworkFailure {
  const [, proxyStatus] = TUNNEL_REFUSED.exec(message) ?? [];
  if (proxyStatus) return { proxyStatus: Number(proxyStatus), isUnsent: true };
  return {
    isUnsendable: UNSENDABLE.test(code),
    isTlsFailure: TLS_FAILURE.test(code) && !DAMAGED_RECORD.test(code),
    isUnsent: NEVER_CONNECTED.test(code),
    isUnreachable: NEVER_CONNECTED.test(code) || CONNECTION_LOST.test(code),
  };
}
