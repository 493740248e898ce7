const PARTS = /\d+|\D+/g;

/** Orders texts such as `2.9` and `2.17` by their numbers. A collator would do the same, but is slow to start. */
export function compareNumerically(left: string, right: string): number {
  if (left === right) return 0;
  const [ours, theirs] = [left.match(PARTS) ?? [], right.match(PARTS) ?? []];
  for (const [index, one] of ours.entries()) {
    const other = theirs[index];
    if (other === undefined) return 1;
    const difference = Number(one) - Number(other);
    if (Number.isNaN(difference) ? one !== other : difference !== 0)
      return Math.sign(difference) || (one < other ? -1 : 1);
  }
  return Math.sign(ours.length - theirs.length);
}
