/** The most that a group may store, as a multiple of what its members need. */
export const MOST_PADDED = 1.25;

/**
 * Divides items, which come longest first, into groups of `lanes` neighbours that advance in step, so that all are
 * padded to a common shape. `sizeOf` gives the size of that shape. What would cause too much padding is left over.
 */
export function groupAlike<Item>(
  items: readonly Item[],
  lanes: number,
  sizeOf: (group: readonly Item[]) => number,
): { groups: Item[][]; rest: Item[] } {
  const groups: Item[][] = [];
  const rest: Item[] = [];
  let k = 0;
  while (k + lanes <= items.length) {
    const group = items.slice(k, k + lanes);
    const needed = group.reduce((sum, item) => sum + sizeOf([item]), 0);
    const fits = lanes * sizeOf(group) <= MOST_PADDED * needed;
    if (fits) groups.push(group);
    else rest.push(items[k]);
    k += fits ? lanes : 1;
  }
  return { groups, rest: rest.concat(items.slice(k)) };
}
