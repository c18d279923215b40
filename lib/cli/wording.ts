// The transports' messages name options of the library, which mean nothing on a command line. For those errors the
// command writes its own message, from the facts that the error carries.
import { catchError } from 'rxjs';
import type { Middleware } from '../core/request.js';
import { messagesOf } from '../core/result.js';
import { amend } from '../errors/attempt.js';
import { TransportError, type TransportErrorOptions } from '../errors/classes.js';
import type { Flags } from './command-line.js';

/** The flag that sets each of the transports' deadlines. No flag sets the others, which bound the wait for a pong. */
const FLAGS: Partial<Record<string, 'timeout' | 'idle-timeout'>> = {
  timeout: 'timeout',
  ackTimeout: 'timeout',
  idleTimeout: 'idle-timeout',
  keepAliveTimeout: 'idle-timeout',
};

function timeoutMessage(option: string, limit: number, endpoint: string, flags: Flags): string {
  const flag = FLAGS[option];
  if (!flag) return `${endpoint} did not answer a ping within ${limit} ms`;
  const problem = flag === 'timeout' ? `No answer from ${endpoint} within` : `${endpoint} was silent for`;
  const span = flags[flag] === undefined ? `${limit} ms, which --${flag} can change` : `--${flag} (${limit} ms)`;
  const hint = option === 'idleTimeout' ? '; a proxy may be buffering the response' : '';
  return `${problem} ${span}${hint}`;
}

function noStreamMessage({ status, errors }: TransportErrorOptions, endpoint: string): string {
  const reason = [status && `status ${status}`, messagesOf(errors)].filter(Boolean).join(': ');
  return `${endpoint} does not stream subscriptions over HTTP${reason && ` (${reason})`}; try --transport ws`;
}

function commandMessage(facts: TransportErrorOptions, endpoint: string, flags: Flags): string | undefined {
  const { needsSocket, option, limit, mayHaveRun } = facts;
  if (needsSocket) return noStreamMessage(facts, endpoint);
  if (option === undefined || limit === undefined) return undefined;
  return timeoutMessage(option, limit, endpoint, flags) + (mayHaveRun ? '; the mutation may have run' : '');
}

/** Rewords the errors that the user can answer with a flag. Their class and facts stay. */
export const withCommandWording =
  (endpoint: string, flags: Flags): Middleware =>
  (next) =>
  (request) =>
    next(request).pipe(
      catchError((error: unknown) => {
        if (!(error instanceof TransportError)) throw error;
        const message = commandMessage(error, endpoint, flags);
        throw message ? amend(error, {}, message) : error;
      }),
    );
