import {
  classifyAppSyncEnding,
  classifyAppSyncRefusal,
  classifyClose,
  classifyErrors,
} from '../../lib/errors/classify.js';
import {
  classifyNetwork,
  classifyRefusal,
  classifyResponse,
  classifySubscriptionResult,
  provesUnsent,
} from '../../lib/errors/classify.js';

const RETRYABLE = { retryable: true };
const FINAL = { retryable: false };
const RENEW = { retryable: true, needsCredentials: true };
const REFUSED = { retryable: false, needsCredentials: true };

const coded = (code: string) => [{ message: 'no', extensions: { code } }];
const atBothStages = (classify) => [classify('handshake'), classify('working')];

it.each([
  ['SCHEMA_RELOAD', RETRYABLE],
  ['WEBSOCKET_CLOSE_ERROR', RETRYABLE],
  ['SUBSCRIPTION_JWT_EXPIRED', RENEW],
  ['MISSING_JWT', REFUSED],
  ['SERVICE_UNAVAILABLE', undefined],
  ['BAD_USER_INPUT', undefined],
  ['constructor', undefined],
])('the error code %s', (code, expected) =>
  expect(classifyErrors([{ message: 'first' }, ...coded(code)])).toEqual(expected),
);

it.each([
  [{ status: 400 }, FINAL],
  [{ status: 400, errors: coded('SHUTTING_DOWN') }, RETRYABLE],
  [{ status: 401, hasRetryAfter: true }, REFUSED],
  [{ status: 403 }, FINAL],
  [{ status: 403, hasRetryAfter: true }, RETRYABLE],
  [{ status: 403, isUpgrade: true }, REFUSED],
  [{ status: 403, text: 'jwt expired' }, REFUSED],
  [{ status: 500, errors: coded('UNAUTHENTICATED') }, RETRYABLE],
  [{ status: 500, errors: coded('PERSISTED_DOCUMENT_NOT_FOUND') }, FINAL],
  [{ status: 500 }, RETRYABLE],
  [{ status: 500, wasExecuted: true }, FINAL],
  [{ status: 522 }, RETRYABLE],
])('the response %j', (response, expected) =>
  expect(classifyResponse({ hasRetryAfter: false, wasExecuted: false, ...response })).toEqual(expected),
);

it.each([
  ['ECONNRESET', RETRYABLE, RETRYABLE],
  ['CERT_HAS_EXPIRED', FINAL, RETRYABLE],
  ['ERR_SSL_WRONG_VERSION_NUMBER', FINAL, RETRYABLE],
  ['ERR_SSL_DECRYPTION_FAILED_OR_BAD_RECORD_MAC', RETRYABLE, RETRYABLE],
  ['UND_ERR_INVALID_ARG', FINAL, FINAL],
])('the network code %s, for a request and for a socket', (code, ...expected) => {
  const failure = new TypeError('failed', { cause: Object.assign(new Error('why'), { code }) });
  expect(atBothStages((stage) => classifyNetwork(failure, stage))).toEqual(expected);
  expect(atBothStages((stage) => classifyClose(1006, '', failure, stage))).toEqual(expected);
});

it.each([
  [1002, '', FINAL, RETRYABLE],
  [1008, '', FINAL, FINAL],
  [1008, 'Invalid token', REFUSED, REFUSED],
  [1008, 'Session expired', RENEW, RENEW],
  [1000, 'Authentication changed', RENEW, RENEW],
  [1012, '', RETRYABLE, RETRYABLE],
  [4400, 'Unexpected token < in JSON', FINAL, FINAL],
  [4401, '', REFUSED, REFUSED],
  [4403, '', RENEW, RENEW],
  [4403, 'webhook authentication request failed', RETRYABLE, RETRYABLE],
  [4500, 'Signature has expired', RENEW, RENEW],
  [4500, 'Syntax Error: Unexpected Name "token"', FINAL, RETRYABLE],
  [4500, 'No such author', FINAL, RETRYABLE],
])('the close code %d with the reason %j', (code, reason, ...expected) =>
  expect(atBothStages((stage) => classifyClose(code, reason, undefined, stage))).toEqual(expected),
);

it.each([
  [{ message: 'unmatched topic' }, FINAL, RETRYABLE],
  [{ message: 'join crashed' }, RETRYABLE, RETRYABLE],
  [{ message: 'unauthorized' }, REFUSED, RENEW],
  [{ message: 'no', extensions: { code: 'UNAUTHENTICATED' } }, REFUSED, RENEW],
  [{ message: 'no', extensions: { code: 'SHUTTING_DOWN' } }, RETRYABLE, RETRYABLE],
  [{ message: 'Signature has expired' }, RENEW, RENEW],
  [{ message: 'webhook authentication request failed' }, RETRYABLE, RETRYABLE],
  [{ message: 'Invalid response from authorization hook' }, RETRYABLE, RETRYABLE],
  [{ message: 'Your trial has expired' }, FINAL, RETRYABLE],
  [{ message: 'Could not verify JWT: JWTExpired' }, RENEW, RENEW],
  [{ message: 'invalid x-hasura-admin-secret/x-hasura-access-key' }, RENEW, RENEW],
])('the refusal %j', (error, ...expected) =>
  expect(atBothStages((stage) => classifyRefusal([error], stage))).toEqual(expected),
);

it.each([
  [{ errorType: 'UnauthorizedException' }, REFUSED, undefined],
  [{ errorType: 'UnauthorizedException', message: 'Token has expired.' }, REFUSED, REFUSED],
  [{ errorType: 'Other', errorCode: 403 }, REFUSED, undefined],
  [{ errorType: 'UnsupportedOperation' }, FINAL, undefined],
  [{ errorType: 'LimitExceededError', errorCode: 400 }, RETRYABLE, RETRYABLE],
  [{ errorType: 'InternalFailure' }, RETRYABLE, RETRYABLE],
])("AppSync's error %j, for the socket and for one subscription", (error, ...expected) => {
  const errors = [{ message: 'no', ...error }];
  expect([classifyAppSyncRefusal(errors), classifyAppSyncEnding(errors)]).toEqual(expected);
});

it.each([
  [407, FINAL],
  [502, RETRYABLE],
])('a proxy that refuses the tunnel with %d', (status, expected) => {
  const cause = new Error(`Proxy response (${status}) !== 200 when HTTP Tunneling`);
  const failure = new TypeError('fetch failed', { cause });
  expect([classifyNetwork(failure, 'handshake'), provesUnsent(failure)]).toEqual([expected, true]);
});

it.each([
  [{}, { extensions: { code: 'SUBGRAPH_REQUEST_ERROR' } }, RETRYABLE],
  [undefined, { path: ['n'], extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }, RETRYABLE],
  [null, { extensions: { code: 'SUBREQUEST_HTTP_ERROR', http: { status: 503 } } }, RETRYABLE],
  [null, { extensions: { code: 'SUBREQUEST_HTTP_ERROR', response: { status: 400 } } }, undefined],
  [null, { path: ['n', 'owner'], extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }, undefined],
  [{ n: 1 }, { extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }, undefined],
  [null, {}, undefined],
])("a subscription's result with the data %j and the error %j", (data, error, expected) =>
  expect(classifySubscriptionResult({ data, errors: [{ message: 'no', ...error }] })).toEqual(expected),
);
