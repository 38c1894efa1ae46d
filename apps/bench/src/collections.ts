/** Groups in the order in which their keys first appear. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

export const distinct = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];

export const sortedBy = <Item>(items: readonly Item[], measure: (item: Item) => number): Item[] =>
  items.toSorted((a, b) => measure(a) - measure(b));

/** Odd rounds run backwards, so that nobody always follows the same neighbour. */
export const inTurn = <Item>(items: readonly Item[], round: number): readonly Item[] =>
  round % 2 === 0 ? items : items.toReversed();
