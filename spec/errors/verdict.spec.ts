import { judgeAppSyncEnding, judgeAppSyncRefusal, judgeClose, judgeErrors } from '../../lib/errors/verdict.js';
import {
  judgeNetwork,
  judgeRefusal,
  judgeResponse,
  judgeSubscriptionResult,
  provesUnsent,
} from '../../lib/errors/verdict.js';

const PASSES = { retryable: true };
const FINAL = { retryable: false };
const RENEW = { retryable: true, needsCredentials: true };
const REFUSED = { retryable: false, needsCredentials: true };

const coded = (code: string) => [{ message: 'no', extensions: { code } }];
const atBothStages = (judge) => [judge('handshake'), judge('working')];

it.each([
  ['SCHEMA_RELOAD', PASSES],
  ['WEBSOCKET_CLOSE_ERROR', PASSES],
  ['SUBSCRIPTION_JWT_EXPIRED', RENEW],
  ['BAD_USER_INPUT', undefined],
  ['constructor', undefined],
])('the error code %s', (code, verdict) =>
  expect(judgeErrors([{ message: 'first' }, ...coded(code)])).toEqual(verdict),
);

it.each([
  [{ status: 400 }, FINAL],
  [{ status: 400, errors: coded('SHUTTING_DOWN') }, PASSES],
  [{ status: 401, hasRetryAfter: true }, REFUSED],
  [{ status: 403 }, FINAL],
  [{ status: 403, hasRetryAfter: true }, PASSES],
  [{ status: 403, isUpgrade: true }, REFUSED],
  [{ status: 500 }, PASSES],
  [{ status: 500, wasExecuted: true }, FINAL],
  [{ status: 522 }, PASSES],
])('the response %j', (response, verdict) =>
  expect(judgeResponse({ hasRetryAfter: false, wasExecuted: false, ...response })).toEqual(verdict),
);

it.each([
  ['ECONNRESET', PASSES, PASSES],
  ['CERT_HAS_EXPIRED', FINAL, PASSES],
  ['ERR_SSL_WRONG_VERSION_NUMBER', FINAL, PASSES],
  ['ERR_SSL_DECRYPTION_FAILED_OR_BAD_RECORD_MAC', PASSES, PASSES],
  ['UND_ERR_INVALID_ARG', FINAL, FINAL],
])('the network code %s, for a request and for a socket', (code, ...verdicts) => {
  const failure = new TypeError('failed', { cause: Object.assign(new Error('why'), { code }) });
  expect(atBothStages((stage) => judgeNetwork(failure, stage))).toEqual(verdicts);
  expect(atBothStages((stage) => judgeClose(1006, '', failure, stage))).toEqual(verdicts);
});

it.each([
  [1002, '', FINAL, PASSES],
  [1008, '', FINAL, FINAL],
  [1008, 'Invalid token', REFUSED, REFUSED],
  [1008, 'Session expired', RENEW, RENEW],
  [1000, 'Authentication changed', RENEW, RENEW],
  [1012, '', PASSES, PASSES],
  [4400, 'Unexpected token < in JSON', FINAL, FINAL],
  [4401, '', REFUSED, REFUSED],
  [4403, '', RENEW, RENEW],
  [4500, 'Syntax Error: Unexpected Name "token"', FINAL, PASSES],
  [4500, 'No such author', FINAL, PASSES],
])('the close code %d with the reason %j', (code, reason, ...verdicts) =>
  expect(atBothStages((stage) => judgeClose(code, reason, undefined, stage))).toEqual(verdicts),
);

it.each([
  [{ message: 'unmatched topic' }, FINAL, PASSES],
  [{ message: 'join crashed' }, PASSES, PASSES],
  [{ message: 'unauthorized' }, REFUSED, RENEW],
  [{ message: 'no', extensions: { code: 'UNAUTHENTICATED' } }, REFUSED, RENEW],
  [{ message: 'no', extensions: { code: 'SHUTTING_DOWN' } }, PASSES, PASSES],
  [{ message: 'Your trial has expired' }, FINAL, PASSES],
  [{ message: 'Could not verify JWT: JWTExpired' }, RENEW, RENEW],
  [{ message: 'invalid x-hasura-admin-secret/x-hasura-access-key' }, RENEW, RENEW],
])('the refusal %j', (error, ...verdicts) =>
  expect(atBothStages((stage) => judgeRefusal([error], stage))).toEqual(verdicts),
);

it.each([
  [{ errorType: 'UnauthorizedException' }, REFUSED, undefined],
  [{ errorType: 'UnauthorizedException', message: 'Token has expired.' }, REFUSED, REFUSED],
  [{ errorType: 'Other', errorCode: 403 }, REFUSED, undefined],
  [{ errorType: 'UnsupportedOperation' }, FINAL, undefined],
  [{ errorType: 'LimitExceededError', errorCode: 400 }, PASSES, PASSES],
  [{ errorType: 'InternalFailure' }, PASSES, PASSES],
])("AppSync's error %j, for the socket and for one subscription", (error, ...verdicts) => {
  const errors = [{ message: 'no', ...error }];
  expect([judgeAppSyncRefusal(errors), judgeAppSyncEnding(errors)]).toEqual(verdicts);
});

it.each([
  [407, FINAL],
  [502, PASSES],
])('a proxy that refuses the tunnel with %d', (status, verdict) => {
  const cause = new Error(`Proxy response (${status}) !== 200 when HTTP Tunneling`);
  const failure = new TypeError('fetch failed', { cause });
  expect([judgeNetwork(failure, 'handshake'), provesUnsent(failure)]).toEqual([verdict, true]);
});

it.each([
  [{}, { extensions: { code: 'SUBGRAPH_REQUEST_ERROR' } }, PASSES],
  [undefined, { path: ['n'], extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }, PASSES],
  [null, { extensions: { code: 'SUBREQUEST_HTTP_ERROR', http: { status: 503 } } }, PASSES],
  [null, { extensions: { code: 'SUBREQUEST_HTTP_ERROR', response: { status: 400 } } }, undefined],
  [null, { path: ['n', 'owner'], extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }, undefined],
  [{ n: 1 }, { extensions: { code: 'SUBREQUEST_HTTP_ERROR' } }, undefined],
  [null, {}, undefined],
])("a subscription's result with the data %j and the error %j", (data, error, verdict) =>
  expect(judgeSubscriptionResult({ data, errors: [{ message: 'no', ...error }] })).toEqual(verdict),
);
