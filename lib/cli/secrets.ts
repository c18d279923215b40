import { asText } from '../core/result.js';
import { credentialsIn, isOrdinaryText } from '../errors/credentials.js';
import { redactor, type Redact } from '../errors/redact.js';

/** A shorter value would also be found in text where it is no echo. */
const SHORTEST_SUSPECT = 8;

/** Request headers that never hold a credential, though their values are not plain words. */
const PUBLIC_HEADER = /^(accept(-\w+)?|content-(type|encoding)|host|origin|user-agent)$/i;

/** The credentials of one run of the command, to be kept off standard error. */
export interface Secrets {
  /** Adds the credentials among some named values, which are told by their name or their random look. */
  readonly learn: (values: unknown) => void;
  /**
   * The same for headers and connection parameters. Those are where credentials go, under any name, so a value of
   * some length is also taken for one unless it is plain words.
   */
  readonly suspect: (values: unknown) => void;
  readonly redact: Redact;
}

function suspectsIn(value: unknown): string[] {
  if (typeof value === 'string') return value.length >= SHORTEST_SUSPECT && !isOrdinaryText(value) ? [value] : [];
  if (typeof value !== 'object' || !value) return [];
  return Object.entries(value).flatMap(([name, child]) => (PUBLIC_HEADER.test(name) ? [] : suspectsIn(child)));
}

export function createSecrets(): Secrets {
  // By their text, since each retry sends the same again.
  const known = new Map<string, unknown>();
  const redactKnown = (): Redact => redactor(() => [...known.values()]);
  let redact = redactKnown();
  const learn = (values: unknown): void => {
    const credentials = credentialsIn(values);
    if (credentials.length === 0) return;
    known.set(asText(credentials), values);
    redact = redactKnown();
  };
  return {
    learn,
    suspect: (values) => learn([values, { secret: suspectsIn(values) }]),
    redact: (quoted) => redact(quoted),
  };
}
