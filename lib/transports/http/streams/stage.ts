import { filter, Observable, type OperatorFunction, type Subscriber } from 'rxjs';
import type { TransportProtocolError } from '../../../errors/classes.js';
import type { Redact } from '../../../errors/redact.js';
import type { JsonCodec } from '../../../support/json.js';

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

/** What the stages get from a transport, which knows the credentials that a server's text might echo. */
export interface Decoding extends DecodeOptions {
  readonly redact?: Redact;
}

/** Reports a malformed part to the handler, or else throws it. */
export const malformed = ({ onMalformedPart }: DecodeOptions, error: TransportProtocolError): void => {
  if (!onMalformedPart) throw error;
  onMalformedPart(error);
};

/**
 * An operator whose step may emit any number of values for one input, and then throw. `concatMap` could do the same,
 * but its inner subscription for each input costs about as much as parsing a small event.
 */
export const stage =
  <In, Out>(createStep: (output: Subscriber<Out>) => (input: In) => void): OperatorFunction<In, Out> =>
  (source) =>
    new Observable((output) => {
      const step = createStep(output);
      const consume = (input: In): input is never => {
        step(input);
        return false;
      };
      return source.pipe(filter(consume)).subscribe(output);
    });
