const MAX_ENTRIES = 1000;
const MAX_CHARACTERS = 4_000_000;

/**
 * Remembers what was worked out from a document's text. An app that builds documents at run time has no end of them,
 * so the least recently used are forgotten.
 */
export function memoize<T extends object>(compute: (query: string) => T): (query: string) => T {
  const entries = new Map<string, T>();
  let characters = 0;
  return (query) => {
    const value = entries.get(query) ?? compute(query);
    if (!entries.delete(query)) characters += query.length;
    entries.set(query, value);
    while (entries.size > MAX_ENTRIES || (characters > MAX_CHARACTERS && entries.size > 1)) {
      const [oldest = ''] = entries.keys();
      entries.delete(oldest);
      characters -= oldest.length;
    }
    return value;
  };
}
