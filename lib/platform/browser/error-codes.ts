// `#error-codes` in a browser, which does not say why a request failed.
import type { NetworkFailure } from '../types.js';

export const readErrorCode: (code: string, message: string) => NetworkFailure = () => ({});
