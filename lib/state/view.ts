// What a `liveState` knows at one moment, and the state that it shows for that.
import type { State } from './state.js';

export interface View<T> {
  readonly data?: T;
  /** How many pages `data` holds. 0 until the first load has given data. */
  readonly pages: number;
  /** Whether the subscription has started, or a reload has been asked for. Either ends the time for a preview. */
  readonly hasStarted: boolean;
  /** Set from a failure of the subscription until it is live again. */
  readonly isLost: boolean;
  /** Whether `data` may lack changes, and a load that began after the latest start is to replace it. */
  readonly awaitsLoad: boolean;
  /** Set from a failed attempt, of the subscription or of a load, until both have recovered. */
  readonly interruption?: { readonly error?: unknown };
  /** Set from a request to reload until a load that began after it has come. */
  readonly refreshing: boolean;
  readonly loadingMore: boolean;
  readonly pageError?: unknown;
}

export type Update<T> = Partial<View<T>>;

export const FIRST_VIEW: View<never> = {
  pages: 0,
  hasStarted: false,
  isLost: false,
  awaitsLoad: false,
  refreshing: false,
  loadingMore: false,
};

function statusOf({ interruption, pages }: View<unknown>): State<never>['status'] {
  if (interruption) return 'reconnecting';
  return pages > 0 ? 'ready' : 'loading';
}

export function stateOf<T>(view: View<T>): State<T> {
  const error = view.interruption?.error ?? view.pageError;
  return {
    status: statusOf(view),
    ...('data' in view && { data: view.data }),
    ...(error !== undefined && { error }),
    ...(view.loadingMore && { loadingMore: true }),
    ...(view.refreshing && view.pages > 0 && { refreshing: true }),
  };
}

/** Whether two states are the same, their data aside. */
export const haveSameStatus = (a: State<unknown>, b: State<unknown>): boolean =>
  a.status === b.status && a.error === b.error && a.loadingMore === b.loadingMore && a.refreshing === b.refreshing;
