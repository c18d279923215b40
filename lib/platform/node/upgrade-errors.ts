// The errors for the ways in which a WebSocket's upgrade can fail.
import { tryParse } from '../../core/options.js';
import { amend } from '../../errors/attempt.js';
import { TransportConnectionError, TransportProtocolError, type TransportError } from '../../errors/classes.js';
import { classifyNetwork, networkReason } from '../../errors/classify.js';
import { excerpt, statusError } from '../../errors/quoting.js';
import type { Redact } from '../../errors/redact.js';

/** An upgrade, as an error describes it. */
export interface Upgrade {
  readonly endpoint: string;
  /** The subprotocols that the client offered. */
  readonly protocols: readonly string[];
  readonly redact: Redact;
}

/** A message may name these subprotocols. Any other may carry credentials. */
export const isGraphQLProtocol = (name: string): boolean => /^graphql-(transport-)?ws$/.test(name);

function describeOffer({ protocols }: Upgrade): string {
  const names = protocols.filter(isGraphQLProtocol);
  return names.length ? `; the client offered the subprotocol ${names.join(' or ')}` : '';
}

export const notConnected = ({ endpoint }: Upgrade, cause: unknown): TransportError =>
  new TransportConnectionError(`Cannot connect to ${endpoint}: ${networkReason(cause)}`, {
    ...classifyNetwork(cause, 'handshake'),
    cause,
  });

/** For a status of success, which means that the URL serves something else. */
export const notUpgraded = ({ endpoint }: Upgrade, status: number): TransportError =>
  new TransportProtocolError(`${endpoint} did not upgrade to a WebSocket. The server answered with status ${status}`);

export function refused(upgrade: Upgrade, status: number, headers: Headers, text: string): TransportError {
  const error = statusError({ status, headers, text, body: tryParse(text), isUpgrade: true }, upgrade.redact);
  // Some servers answer 400 when they speak none of the subprotocols.
  const hint = status === 400 ? describeOffer(upgrade) : '';
  return amend(error, {}, `${upgrade.endpoint} did not upgrade to a WebSocket. ${error.message}${hint}`);
}

export const unofferedProtocol = (upgrade: Upgrade, chosen: string): TransportError =>
  new TransportProtocolError(
    `${upgrade.endpoint} chose the subprotocol ${excerpt(chosen, upgrade.redact)}${describeOffer(upgrade)}`,
  );
