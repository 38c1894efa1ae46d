import { startWorkers } from "@spal/kernels/wasm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyse } from "../../src/symbolic/analyse";
import { fromEntries, localPattern, randomPattern, staggered, taylorHood } from "./patterns";
import { checkedAnalysis, forEachEntry } from "./reference";

/** The multipliers that have primal neighbours, but follow none of the strongly coupled ones. */
function withoutPartner(A, multipliers, position) {
  const primals = A.rows - multipliers;
  const largest = new Map();
  const largestEarlier = new Map();
  forEachEntry(A, (p, q, value) => {
    if (p < primals || q >= primals || value === 0) return;
    for (const found of position[q] < position[p] ? [largest, largestEarlier] : [largest]) {
      found.set(p, Math.max(found.get(p) ?? 0, Math.abs(value)));
    }
  });
  return [...largest.keys()].filter((p) => !(largestEarlier.get(p) >= 0.2 * largest.get(p)));
}

/** The pivots of A + diag(0, ωI) in this order, by a dense elimination. */
function pivots(A, multipliers, position, omega) {
  const M = Array.from({ length: A.rows }, () => new Float64Array(A.rows));
  forEachEntry(A, (i, j, value) => {
    M[position[i]][position[j]] = value;
  });
  for (const k of position.subarray(A.rows - multipliers)) M[k][k] += omega;
  return M.map((pivotRow, k) => {
    for (const row of M.slice(k + 1)) {
      const ratio = row[k] / pivotRow[k];
      if (ratio !== 0) for (let j = k; j < A.rows; j++) row[j] -= ratio * pivotRow[j];
    }
    return pivotRow[k];
  });
}

const range = (length, from = 0) => Array.from({ length }, (_, k) => from + k);
const coupling = (q, p, value = 1) => [
  [q, p, value],
  [p, q, -value],
];

describe.each(["auto", "minimum-degree", "minimum-fill", "nested-dissection", "natural"])("%s", (ordering) => {
  test("each multiplier follows a strongly coupled primal unknown", () => {
    const perRow = fc.constantFrom(0.5, 1, 2, 5, 15, 70);
    const property = fc.property(fc.nat(), fc.nat(250), perRow, fc.nat(), (seed, size, entries, pick) => {
      const A = randomPattern(seed, size, entries);
      const multipliers = pick % (size + 1);
      expect(withoutPartner(A, multipliers, checkedAnalysis(A, { ordering, multipliers }).position)).toEqual([]);
    });
    fc.assert(property, { seed: 4, numRuns: 80 });
  });

  test("sparse constraints wait for a dense G", () => {
    const n = 200;
    const G = range(n).flatMap((i) => range(n).flatMap((j) => ((i + j) % n === 1 ? [] : [[i, j]])));
    const A = fromEntries(n + 50, [...G, ...range(50).flatMap((k) => coupling(3 * k, n + k))]);
    expect(withoutPartner(A, 50, checkedAnalysis(A, { ordering, multipliers: 50 }).position)).toEqual([]);
  });

  test("on a staggered grid, only the very last pivot is as small as ω", () => {
    const { A, multipliers } = staggered(12);
    const found = pivots(A, multipliers, checkedAnalysis(A, { ordering, multipliers }).position, 1e-9);
    expect(found.pop()).toBeLessThan(1e-6);
    expect(Math.min(...found)).toBeGreaterThan(1e-2);
  });

  test("multipliers that share a cheap partner each wait for one of their own", () => {
    // Unknown 0 is a leaf of three multipliers, whose other partners sit in a clique.
    const clique = range(12, 1).flatMap((i) => range(12, 1).map((j) => [i, j, i === j ? 20 : 1]));
    const B = range(3).flatMap((k) => [...coupling(0, 13 + k), ...coupling(1 + k, 13 + k)]);
    const A = fromEntries(16, [[0, 0], ...clique, ...B]);
    const found = pivots(A, 3, checkedAnalysis(A, { ordering, multipliers: 3 }).position, 1e-9);
    expect(Math.min(...found)).toBeGreaterThan(1e-2);
  });
});

test("a graph that is ordered by halves keeps its partners, and has one order on any number of threads", async () => {
  startWorkers(3);
  await new Promise((resolve) => setTimeout(resolve, 300));
  const ordering = fc.constantFrom("minimum-degree", "minimum-fill", "nested-dissection");
  const sizes = [fc.integer({ min: 8000, max: 10_000 }), fc.nat(3000), fc.integer({ min: 5, max: 100 }), fc.nat(2)];
  const property = fc.property(fc.nat(), ordering, ...sizes, (seed, ordering, size, multipliers, reach, hubs) => {
    const A = localPattern(seed, size, multipliers, reach, hubs);
    const one = checkedAnalysis(A, { ordering, multipliers, threads: 1 });
    expect(withoutPartner(A, multipliers, one.position)).toEqual([]);
    const other = analyse(A, { ordering, multipliers, threads: 2 + (seed % 3) });
    expect(other.permutation().every((unknown, k) => unknown === one.permutation[k])).toBe(true);
    other.dispose();
  });
  fc.assert(property, { seed: 6, numRuns: 12 });
});

test("constraints that all lean on one dense column do not fill in", () => {
  const n = 20_000;
  const B = range(n).flatMap((k) => [...coupling(k, n + 1 + k, 1e-3), ...coupling(n, n + 1 + k)]);
  const A = fromEntries(2 * n + 1, [...range(n + 1).map((i) => [i, i]), ...B]);
  expect(checkedAnalysis(A, { multipliers: n }).factorEntries).toBeLessThan(100 * A.rows);
});

test.each([
  ["in blocks", (node, component, nodes) => component * nodes + node],
  ["in turns", (node, component) => 2 * node + component],
])("velocity components numbered %s are eliminated side by side", (_, unknown) => {
  const { A, multipliers } = taylorHood(12, unknown);
  const nodes = 25 * 25;
  // The four nodes in a corner are indistinguishable, which makes the largest group eight unknowns.
  const apart = ({ position }) =>
    range(nodes).filter((node) => Math.abs(position[unknown(node, 0, nodes)] - position[unknown(node, 1, nodes)]) >= 8);
  expect(apart(checkedAnalysis(A, { multipliers }))).toEqual([]);
  expect(apart(checkedAnalysis(A, {}))).not.toEqual([]);
});

test("a multiplier with a slack does not wait for the others of its subdomain", () => {
  // Residuals r of a sparse regression, Xx − r = y, come first and the weights x next.
  const [rows, weights] = [3000, 400];
  const n = rows + weights;
  const X = range(rows).flatMap((k) =>
    [1, 7, 31].flatMap((step) => coupling(rows + ((step * k + (k >> 5)) % weights), n + k)),
  );
  const A = fromEntries(n + rows, [
    ...range(n).map((i) => [i, i]),
    ...X,
    ...range(rows).flatMap((k) => coupling(k, n + k)),
  ]);
  expect(checkedAnalysis(A, { multipliers: rows }).largestFront).toBeLessThanOrEqual(weights + 8);
});

test.each([
  ["a definite diagonal frees a multiplier", -0.01, true],
  ["a singular stabilisation does not", -1, false],
])("by value, %s", (_, offDiagonal, goesFirst) => {
  const G = range(30).flatMap((i) => range(30).map((j) => [i, j, i === j ? 40 : 1]));
  const C = range(20).flatMap((k) => [
    [30 + k, 30 + k],
    [30 + k, 30 + (k ^ 1), offDiagonal],
  ]);
  const A = fromEntries(50, [...G, ...C, ...range(20).flatMap((k) => coupling(k, 30 + k))]);
  const early = (options) => withoutPartner(A, 20, checkedAnalysis(A, { multipliers: 20, ...options }).position);
  expect(early({ byValue: true }).length > 0).toBe(goesFirst);
  expect(early({})).toEqual([]);
});
