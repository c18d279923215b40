import type { Transport } from '../../core/request.js';
import type { Tab } from './browser/tab.js';

/**
 * Raise this with any change to the locks or messages that an older tab would misread. It is part of every name, so tabs
 * of different versions never meet, and each version has a leader of its own.
 */
const VERSION = 1;

/** The names of the locks and channels of the tabs that share subscriptions. A term or link uses its name for both. */
export interface Names {
  readonly election: string;
  readonly newTerm: () => string;
  readonly isTerm: (lockName: string) => boolean;
  readonly newLink: () => string;
}

export function namesFor(name: string): Names {
  // In quotes, so that no name is the start of another.
  const prefix = `rxgql/tabs ${VERSION} ${JSON.stringify(name)}`;
  return {
    election: `${prefix} election`,
    newTerm: () => `${prefix} term ${crypto.randomUUID()}`,
    isTerm: (lockName) => lockName.startsWith(`${prefix} term `),
    newLink: () => `${prefix} link ${crypto.randomUUID()}`,
  };
}

/** One call of `acrossTabs`: a tab, the names that it has in common with its peers, and the transport it would lead with. */
export interface Member {
  readonly tab: Tab;
  readonly names: Names;
  readonly transport: Transport;
}
