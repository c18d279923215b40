// The page's address. Node has one too while a test runner emulates a DOM.

/** True in a page and in its workers. React Native and edge runtimes have no location. */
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

/** Browsers from before 2024 take only a URL that starts with ws: or wss:, and none takes a fragment. */
export function toSocketUrl(url: string): string {
  const absolute = /^wss?:/i.test(url) ? url : resolveUrl(url)?.href.replace(/^http/, 'ws');
  return (absolute ?? url).replace(/#.*/, '');
}
