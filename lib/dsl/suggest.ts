/** The share of a name's letters that may differ in a suggestion, beyond one. */
const TOLERANCE = 0.4;

const MAX_LISTED = 20;

/** The Levenshtein distance: the number of insertions, deletions and replacements between two words. */
function distance(from: string, to: string): number {
  let costs = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (const letter of from) {
    const previous = costs;
    costs = [];
    for (const [index, cost] of previous.entries()) {
      const deletion = cost + 1;
      const insertion = (costs[index - 1] ?? Infinity) + 1;
      const replacement = (previous[index - 1] ?? Infinity) + (letter === to[index - 1] ? 0 : 1);
      costs.push(Math.min(deletion, insertion, replacement));
    }
  }
  return costs[to.length] ?? 0;
}

/** A sentence that offers the closest of the known names or, if none is close, lists them. */
export function suggest(name: string, known: readonly string[]): string {
  const limit = Math.floor(name.length * TOLERANCE) + 1;
  const [closest] = known
    .filter((candidate) => Math.abs(candidate.length - name.length) <= limit)
    .map((candidate) => ({ candidate, cost: distance(name.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ cost }) => cost <= limit)
    .sort((a, b) => a.cost - b.cost);
  if (closest) return `Did you mean "${closest.candidate}"?`;
  if (!known.length) return 'There are none.';
  const more = known.length > MAX_LISTED ? ` and ${known.length - MAX_LISTED} more` : '';
  return `Available: ${known.slice(0, MAX_LISTED).join(', ')}${more}.`;
}
