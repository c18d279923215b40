/** True in a page and in its workers. React Native and edge runtimes load this code too, and have no location. */
export const isInBrowser = (): boolean => typeof location === 'object' && typeof addEventListener === 'function';

/** Resolves a URL as `fetch` does: against the page's `<base>`, or else the page's or worker's address, if it has one. */
export function resolveUrl(url: string): URL | undefined {
  const { document, location } = globalThis as { document?: Document; location?: Location };
  try {
    return new URL(url, document?.baseURI ?? location?.href);
  } catch {
    return undefined;
  }
}
