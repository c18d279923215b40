import { throwError, type Observable } from 'rxjs';
import type { PageRequest } from '../page.js';

const UNHINDERED: PageRequest = { onResponse: () => undefined, onEnd: () => undefined, obstacle: () => undefined };

/** Notes that a request is being sent. `isStream` is set for one that holds its connection for as long as it runs. */
export const beginRequest: (url: string, isStream: boolean) => PageRequest = () => UNHINDERED;

/** Passes on the failure of a connection, unless the page is being left and that is its cause. */
export const failUnlessLeaving$ = (error: unknown): Observable<never> => throwError(() => error);
