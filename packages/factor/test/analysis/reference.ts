import { heap } from "@spal/kernels/wasm";
import { expect } from "vitest";
import { analyse } from "../../src/symbolic/analyse";

export function forEachEntry(A, visit) {
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) visit(i, A.column[k], A.value[k]);
  }
}

export function inverse(permutation) {
  const position = new Int32Array(permutation.length).fill(-1);
  for (const [k, unknown] of permutation.entries()) position[unknown] = k;
  return position;
}

/** The rows below the diagonal in each column of L, by playing the elimination out on sets. */
export function trueFill(A, permutation) {
  const position = inverse(permutation);
  const below = Array.from({ length: A.rows }, () => new Set());
  forEachEntry(A, (i, j) => {
    if (i !== j) below[Math.min(position[i], position[j])].add(Math.max(position[i], position[j]));
  });
  for (const rows of below) {
    for (const i of rows) for (const j of rows) if (i > j) below[j].add(i);
  }
  return below;
}

export function readFronts({ tree }) {
  const firstPivot = heap.i32(tree.firstPivot, tree.fronts + 1);
  const borderStart = heap.i32(tree.borderStart, tree.fronts + 1);
  const border = heap.i32(tree.border, borderStart[tree.fronts]);
  return Array.from(heap.i32(tree.parent, tree.fronts), (parent, f) => ({
    parent,
    first: firstPivot[f],
    end: firstPivot[f + 1],
    border: [...border.subarray(borderStart[f], borderStart[f + 1])],
  }));
}

/** Checks all that the numeric phase relies on. By induction, the fronts then hold every entry of the factor. */
export function expectValidTree(A, analysis) {
  const position = inverse(analysis.permutation());
  expect(position.length).toBe(A.rows);
  expect(position.includes(-1)).toBe(false);
  expect(heap.i32(analysis.tree.position, A.rows).every((k, i) => k === position[i])).toBe(true);

  const fronts = readFronts(analysis);
  const borders = fronts.map(({ border }) => new Set(border));
  const holds = (f, row) => (row >= fronts[f].first && row < fronts[f].end) || borders[f].has(row);
  const faults = [];
  const frontOf = [];
  const stack = [];
  const facts = { factorEntries: 0, flops: 0, largestFront: 0 };
  for (const [f, { parent, first, end, border }] of fronts.entries()) {
    if (first !== frontOf.length || end <= first) faults.push(`pivots of ${f}`);
    if (!border.every((row, k) => row > (border[k - 1] ?? end - 1))) faults.push(`border of ${f} does not ascend`);
    if ((parent === -1) !== (border.length === 0)) faults.push(`root ${f}`);
    if (!border.every((row) => holds(parent, row))) faults.push(`border of ${f} is not in its parent`);
    while (stack.at(-1) === f) stack.pop();
    if (parent !== -1) stack.push(parent);
    for (let k = first; k < end; k++) {
      const below = end - 1 - k + border.length;
      frontOf.push(f);
      facts.factorEntries += below + 1;
      facts.flops += 2 * below * below + below;
      facts.largestFront = Math.max(facts.largestFront, below + 1);
    }
  }
  if (stack.length > 0) faults.push("not a postorder");
  forEachEntry(A, (i, j) => {
    const [column, row] = [Math.min(position[i], position[j]), Math.max(position[i], position[j])];
    if (!holds(frontOf[column], row)) faults.push(`entry ${i}, ${j} has no place`);
  });
  expect(faults).toEqual([]);
  expect(frontOf.length).toBe(A.rows);
  expect(analysis).toMatchObject({ size: A.rows, ...facts });
}

/** The facts and the order of an analysis whose tree has been checked. */
export function checkedAnalysis(A, options) {
  const analysis = analyse(A, options);
  expectValidTree(A, analysis);
  const { ordering, factorEntries, flops, largestFront } = analysis;
  const result = { ordering, factorEntries, flops, largestFront, fronts: readFronts(analysis) };
  const permutation = analysis.permutation();
  analysis.dispose();
  return { ...result, permutation, position: inverse(permutation) };
}
