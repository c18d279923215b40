// `#page` on Node, where there is no page to limit connections or to be left. See browser/page.ts.
import { noop, throwError, type Observable } from 'rxjs';
import type { BeginRequest } from '../types.js';

export const beginRequest: BeginRequest = () => ({});

export const watchLeaving = (): (() => void) => noop;

export const failUnlessLeaving$ = (error: unknown): Observable<never> => throwError(() => error);
