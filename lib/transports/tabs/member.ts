import type { Transport } from '../../operation/request.js';
import type { Tab } from './browser/tab.js';
import type { Names } from './protocol/names.js';

/** One call of `acrossTabs`: a tab, the names that it has in common with its peers, and the transport it would lead with. */
export interface Member {
  readonly tab: Tab;
  readonly names: Names;
  readonly transport: Transport;
}
