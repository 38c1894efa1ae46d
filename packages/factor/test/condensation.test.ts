import { CsrMatrix } from "@spal/kernels";
import { copyToHeap, heap, startWorkers, withArena } from "@spal/kernels/wasm";
import { describe, expect, test } from "vitest";
import { random, randomVector } from "../../../test/random";
import { analyseCondensed, balance, factorCondensed } from "../src";
import { backwardError, fromEntries, relativeError, thrownBy, withFactor } from "./multifrontal/helpers";

const LEAVES = 4200;

/** Leaves of either sign that hang on a few nearby hubs each. With `slacks`, each leaf has a leaf of its own. */
function hubMatrix(hubs, symmetric, seed, slacks = false) {
  const [place, next] = [random(1), random(seed)];
  const size = hubs + LEAVES * (slacks ? 2 : 1);
  const entries = Array.from({ length: size }, (_, i) => [
    i,
    i,
    (i % 3 ? 1 : -1) * (i < hubs ? 4 * LEAVES : 5 + next()),
  ]);
  const couple = (i, j) => {
    const value = next() - 0.5;
    entries.push([i, j, value], [j, i, symmetric ? value : next()]);
    if (!symmetric && place() < 0.1) entries.pop();
  };
  for (let leaf = hubs; leaf < hubs + LEAVES; leaf++) {
    const near = Math.floor(place() * hubs);
    for (let k = 0; k < 3; k++) couple(leaf, (near + Math.floor(9 * place())) % hubs);
    if (slacks) couple(leaf, leaf + LEAVES);
  }
  return fromEntries(size, entries);
}

function withCondensed(A, options, use, analyseOptions = {}) {
  return withArena((arena) => {
    const onHeap = copyToHeap(A, arena);
    const analysis = analyseCondensed(onHeap, balance(onHeap), { byValue: true, ...analyseOptions });
    try {
      const F = factorCondensed(onHeap, analysis, options);
      try {
        return use(F, analysis);
      } finally {
        F.dispose();
      }
    } finally {
      analysis.dispose();
    }
  });
}

const depthOf = ({ condensed }) => (condensed ? 1 + depthOf(condensed.rest) : 0);

describe.each([false, true])("symmetric %s", (symmetric) => {
  test.each([
    ["a full complement", 12, false],
    ["a sparse complement", 500, false],
    ["leaves on leaves", 300, true],
  ])("%s gives what fronts alone give", (_, hubs, slacks) => {
    const A = hubMatrix(hubs, symmetric, 2, slacks);
    const b = randomVector(A.rows, random(3));
    const columnScale = randomVector(A.rows, random(4)).map((entry) => 2 ** entry);
    const rowScale = symmetric ? columnScale : columnScale.toReversed();
    const options = { symmetric, rowScale, columnScale, shift: new Float64Array(A.rows).fill(0.01) };
    const logDeterminant = (F) => F.pivots().reduce((sum, pivot) => sum + Math.log(Math.abs(pivot)), 0);
    withFactor(A, options, (plain) =>
      withCondensed(A, options, (F, analysis) => {
        expect(depthOf(analysis)).toBe(slacks ? 2 : 1);
        expect(new Set(analysis.permutation()).size).toBe(A.rows);
        expect(relativeError(F.solve(b), plain.solve(b))).toBeLessThan(1e-13);
        expect(relativeError(F.solveTransposed(b), plain.solveTransposed(b))).toBeLessThan(1e-13);
        expect(F.solveMany([b, b])).toEqual([F.solve(b), F.solve(b)]);
        expect([F.negativePivots, F.perturbedPivots]).toEqual([plain.negativePivots, 0]);
        expect(logDeterminant(F)).toBeCloseTo(logDeterminant(plain), 6);
      }),
    );
  });

  test.each([12, 500])("with %i hubs, the bits do not depend on the threads", (hubs) => {
    startWorkers(3);
    const A = hubMatrix(hubs, symmetric, 2);
    const b = randomVector(A.rows, random(3));
    const [one, three] = [1, 3].map((threads) =>
      withCondensed(A, { symmetric, threads }, (F) => F.solve(b), { threads }),
    );
    expect(three).toEqual(one);
  });

  test("refactor takes new values, refuses a coupling of two leaves, and leaks nothing", () => {
    const [A, next] = [hubMatrix(500, symmetric, 2), hubMatrix(500, symmetric, 5)];
    const b = randomVector(A.rows, random(3));
    withCondensed(A, { symmetric }, () => {});
    const before = heap.bytesInUse;
    withCondensed(A, { symmetric }, (F) => {
      F.refactor(next);
      const x = F.solve(b);
      expect(backwardError(next, x, b)).toBeLessThan(1e-15);
      const coupled = A.add(
        fromEntries(A.rows, [
          [600, 700, 1],
          [700, 600, 1],
        ]),
      );
      expect(thrownBy(() => F.refactor(coupled))).toMatchObject({ name: "InputError", argument: "A" });
      expect(F.solve(b)).toEqual(x);
    });
    expect(thrownBy(() => withCondensed(A, { symmetric, memoryLimit: 1e5 }, () => {})).name).toBe("MemoryError");
    expect(heap.bytesInUse).toBe(before);
  });
});

test("an entry of the complement that cancels keeps its place", () => {
  // Two leaves tie each hub to a far one, with products of opposite sign.
  const hubs = 2100;
  const matrix = (weight) =>
    fromEntries(
      3 * hubs,
      Array.from({ length: hubs }, (_, i) => [
        [i, i, 9],
        ...[1, -weight].flatMap((value, k) => {
          const [leaf, far] = [hubs + 2 * i + k, (11 * i + 1) % hubs];
          return [
            [leaf, leaf, 4],
            [leaf, i, 1],
            [i, leaf, 1],
            [leaf, far, value],
            [far, leaf, value],
          ];
        }),
      ]).flat(),
    );
  const b = randomVector(3 * hubs, random(3));
  withCondensed(matrix(1), { symmetric: true }, (F, analysis) => {
    expect(depthOf(analysis)).toBe(1);
    F.refactor(matrix(2));
    expect(backwardError(matrix(2), F.solve(b), b)).toBeLessThan(1e-15);
  });
});

test.each([
  [0.125, 1],
  [1e-9, 0],
])("multipliers with a diagonal of %d are condensed %i times", (diagonal, depth) => {
  const B = hubMatrix(40, true, 2).submatrix(
    Array.from({ length: 40 }, (_, i) => i),
    Array.from({ length: LEAVES }, (_, i) => 40 + i),
  );
  const A = CsrMatrix.fromBlocks([
    [CsrMatrix.identity(40), B],
    [B.transpose(), CsrMatrix.identity(LEAVES).scale(-diagonal)],
  ]);
  withArena((arena) => {
    const analysis = analyseCondensed(copyToHeap(A, arena), balance(A), { multipliers: LEAVES, byValue: true });
    expect(depthOf(analysis)).toBe(depth);
    analysis.dispose();
  });
});
