// What the decoding operators share: their options, and the way in which each is made from a plain function.
import { identity, ignoreElements, Observable, tap, type OperatorFunction, type Subscriber } from 'rxjs';
import { MAX_MESSAGE_SIZE, type JsonCodec } from '../../../core/options.js';
import type { OperationKind } from '../../../core/request.js';
import type { TransportProtocolError } from '../../../errors/classes.js';
import { protocolError } from '../../../errors/quoting.js';
import type { Redact } from '../../../errors/redact.js';

/** Options of the decoding stages. Each stage reads those that concern it. */
export interface DecodeOptions {
  /** The most bytes in one message; 0 is no limit. Default: 64 MiB. */
  readonly maxMessageSize?: number;
  /** Stands in for `JSON`. */
  readonly json?: JsonCodec;
  /** Gets the error for a malformed part or event, and the stream goes on. Unset, that error ends the stream. */
  readonly onMalformedPart?: (error: TransportProtocolError) => void;
  /** Called for each heartbeat. */
  readonly onHeartbeat?: () => void;
}

/** What the stages get from a transport. */
export interface Decoding extends DecodeOptions {
  /** Knows the credentials that a server's text might echo. */
  readonly redact?: Redact;
  /** Some errors end a subscription as an outage, and are an ordinary result of any other operation. */
  readonly kind?: OperationKind;
}

/** A parser that is used by itself has sent nothing, and so has nothing to hide. */
export const redactorOf = ({ redact = identity }: Decoding): Redact => redact;

export function tooLargeError(message: string, options: Decoding): TransportProtocolError {
  const { maxMessageSize = MAX_MESSAGE_SIZE } = options;
  return protocolError(`A message exceeds maxMessageSize (${maxMessageSize})`, message, redactorOf(options));
}

/** Gives the error for some malformed text to `onMalformedPart`, or else throws it. */
export function reportMalformed(problem: string, text: string, options: Decoding): void {
  const error = protocolError(problem, text, redactorOf(options));
  if (!options.onMalformedPart) throw error;
  options.onMalformedPart(error);
}

/** The work of a stage. Either function may emit any number of values, and may throw to end the stream. */
export interface Step<In> {
  readonly next: (input: In) => void;
  /** Called when the input has ended, before the output does. */
  readonly complete?: () => void;
}

/**
 * Makes an operator of a step. `concatMap` could do the same, but its inner subscription for each input costs about as
 * much as parsing a small event.
 */
export const stage =
  <In, Out>(createStep: (output: Subscriber<Out>) => Step<In>): OperatorFunction<In, Out> =>
  (source) =>
    new Observable((output) => source.pipe(tap(createStep(output)), ignoreElements()).subscribe(output));
