/** The number of insertions, deletions and replacements between two words. */
function distance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (const letter of from) {
    const above = row;
    let left = Infinity;
    row = above.map(
      (cost, index) =>
        (left = Math.min(cost + 1, left + 1, (above[index - 1] ?? Infinity) + Number(letter !== to[index - 1]))),
    );
  }
  return row[to.length] ?? 0;
}

/** A sentence that offers the closest of the known names or, if none is close, lists them. */
export function suggest(name: string, known: readonly string[]): string {
  const limit = Math.floor(name.length * 0.4) + 1;
  const [closest] = known
    .filter((each) => Math.abs(each.length - name.length) <= limit)
    .map((each) => ({ each, cost: distance(name.toLowerCase(), each.toLowerCase()) }))
    .filter(({ cost }) => cost <= limit)
    .sort((a, b) => a.cost - b.cost);
  if (closest) return `Did you mean "${closest.each}"?`;
  if (!known.length) return 'There are none.';
  return `Available: ${known.slice(0, 20).join(', ')}${known.length > 20 ? ` and ${known.length - 20} more` : ''}.`;
}
