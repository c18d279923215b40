import type * as Undici from 'undici';

/**
 * Loads undici at its first use. Importing it takes time and installs a global dispatcher, and no import of this
 * package may have a side effect. This file is CommonJS in both builds, since only `require` loads on demand at once.
 */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const loadUndici = (): typeof Undici => require('undici') as typeof Undici;
