// Looks for a nonzero entry of A that no front has a place for, and leaves the factor as it is.
import { Source } from "./source";
import { countBelow, indexAt, numberAt, setIndex } from "./tree";

/** The first entry of a row with no place, or −1. */
export function findMisfitInRow(source: Source, frontOf: usize, row: i32): i32 {
  const tree = source.tree;
  const place = indexAt(tree.position, row);
  for (let k = indexAt(source.rowStart, row), end = indexAt(source.rowStart, row + 1); k < end; k++) {
    const index = indexAt(tree.position, indexAt(source.column, k));
    const node = tree.node(indexAt(frontOf, min(index, place)));
    const later = max(index, place);
    if (later < node.firstPivot + node.pivots || numberAt<f64>(source.value, k) === 0) continue;
    const border = tree.border + node.borderOffset;
    const found = countBelow(border, node.borderSize, later);
    if (found === node.borderSize || indexAt(border, found) !== later) return k;
  }
  return -1;
}

/** The first entry with no place, or −1. `frontOf` is room for i32[size]. */
export function findMisfit(source: Source, frontOf: usize): i32 {
  const tree = source.tree;
  for (let front = 0; front < tree.fronts; front++) {
    const node = tree.node(front);
    for (let k = 0; k < node.pivots; k++) setIndex(frontOf, node.firstPivot + k, front);
  }
  let entry = -1;
  for (let row = 0; row < tree.size && entry < 0; row++) entry = findMisfitInRow(source, frontOf, row);
  return entry;
}
