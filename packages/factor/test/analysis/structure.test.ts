import { heap } from "@spal/kernels/wasm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { random } from "../../../../test/random";
import { analyse } from "../../src/symbolic/analyse";
import { fromEntries, randomPattern } from "./patterns";
import { expectValidTree, forEachEntry, readFronts, trueFill } from "./reference";

const ORDERINGS = ["auto", "minimum-degree", "minimum-fill", "nested-dissection", "natural"];

const patterns = (mostNodes) =>
  fc
    .tuple(fc.nat(), fc.nat(mostNodes), fc.constantFrom(0, 0.3, 1, 2, 4, 10, 1000), fc.constantFrom(1, 1, 2, 3))
    .map(([seed, nodes, perRow, block]) => randomPattern(seed, perRow > 10 ? nodes % 50 : nodes, perRow, block));

describe.each(ORDERINGS)("%s", (ordering) => {
  test("the fronts contain the fill of a plain elimination", () => {
    const property = fc.property(patterns(40), fc.nat(), (A, pick) => {
      const analysis = analyse(A, { ordering, multipliers: pick % (A.rows + 1) });
      expectValidTree(A, analysis);
      const fill = trueFill(A, analysis.permutation());
      for (const { first, end, border } of readFronts(analysis)) {
        const missing = fill
          .slice(first, end)
          .flatMap((rows) => [...rows].filter((i) => i >= end && !border.includes(i)));
        expect(missing).toEqual([]);
      }
      analysis.dispose();
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("larger random patterns give valid trees", () => {
    const property = fc.property(patterns(900), fc.nat(), (A, pick) => {
      const analysis = analyse(A, { ordering, multipliers: pick % ((A.rows >> 1) + 1) });
      expectValidTree(A, analysis);
      analysis.dispose();
    });
    fc.assert(property, { seed: 2, numRuns: 30 });
  });

  test.each([0, 1])("a matrix of order %i without entries", (size) => {
    const analysis = analyse(fromEntries(size, []), { ordering, multipliers: size });
    expect(analysis).toMatchObject({ size, factorEntries: size, flops: 0, largestFront: size });
    expect(analysis.tree.fronts).toBe(size);
    analysis.dispose();
  });
});

test.each(ORDERINGS)("by value, the fronts of %s hold the nonzero entries", (ordering) => {
  const property = fc.property(patterns(200), fc.nat(), (A, seed) => {
    const next = random(seed);
    const entries = [];
    forEachEntry(A, (i, j, value) => entries.push([i, j, i % 7 === 0 || next() < 0.3 ? 0 : value]));
    const nonzero = entries.filter(([, , value]) => value !== 0);
    const options = { ordering, multipliers: seed % (A.rows + 1), byValue: true };
    const analysis = analyse(fromEntries(A.rows, entries), options);
    expectValidTree(fromEntries(A.rows, nonzero), analysis);
    analysis.dispose();
  });
  fc.assert(property, { seed: 5, numRuns: 25 });
});

test("a given permutation keeps its fill, entry for entry", () => {
  const edgesOfFactor = (A, permutation) =>
    trueFill(A, permutation)
      .flatMap((rows, k) => [...rows].map((row) => `${permutation[k]} before ${permutation[row]}`))
      .sort();
  const property = fc.property(patterns(25), fc.nat(), (A, seed) => {
    const next = random(seed);
    const keys = Array.from({ length: A.rows }, next);
    const ordering = [...keys.keys()].sort((i, j) => keys[i] - keys[j]);
    const analysis = analyse(A, { ordering, multipliers: A.rows >> 1 });
    expect(analysis.ordering).toBe("given");
    expectValidTree(A, analysis);
    expect(edgesOfFactor(A, analysis.permutation())).toEqual(edgesOfFactor(A, ordering));
    analysis.dispose();
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

test("dispose returns all memory, and a disposed analysis refuses to be read", () => {
  const A = randomPattern(1, 300, 3);
  analyse(A).dispose();
  const before = heap.bytesInUse;
  const analysis = analyse(A, { ordering: "nested-dissection", multipliers: 50 });
  const permutation = analysis.permutation();
  analysis.dispose();
  analysis.dispose();
  expect(heap.bytesInUse).toBe(before);
  expect(new Set(permutation).size).toBe(300);
  expect(() => analysis.permutation()).toThrow(/disposed/);
  expect(() => analysis.tree).toThrow(/disposed/);
});
