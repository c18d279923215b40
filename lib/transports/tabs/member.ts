import type { Observable } from 'rxjs';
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

/** Tabs meet only if they have the same name and the same `user`, which is unset for a client without `user$`. */
export function namesFor(name: string, user?: string | null): Names {
  // In quotes, so that no name is the start of another.
  const prefix = `rxgql/tabs ${VERSION} ${JSON.stringify(user === undefined ? name : [name, user])}`;
  return {
    election: `${prefix} election`,
    newTerm: () => `${prefix} term ${crypto.randomUUID()}`,
    isTerm: (lockName) => lockName.startsWith(`${prefix} term `),
    newLink: () => `${prefix} link ${crypto.randomUUID()}`,
  };
}

/** One user of one `acrossTabs`: the tab, the names that it has in common with its peers, and the transport to lead with. */
export interface Member {
  readonly tab: Tab;
  readonly names: Names;
  readonly transport: Transport;
  /** Emits when the tab's user changes. Its transport then has another user's credentials, so it cannot lead any more. */
  readonly userChanged$: Observable<unknown>;
}
