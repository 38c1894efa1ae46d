import { CsrMatrix } from "@spal/kernels";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { random, randomVector } from "../../../../test/random";
import {
  backwardError,
  denseSolve,
  dominantMatrix,
  EPSILON,
  fromEntries,
  gridMatrix,
  PRECISIONS,
  pairedMatrix,
  relativeError,
  withFactor,
} from "./helpers";

const seeds = fc.integer({ min: 1, max: 2 ** 30 });
const sizes = (max) => fc.integer({ min: 1, max });
const holds = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 3, numRuns });

/** Q·diag(eigenvalues)·Qᵀ for a product Q of reflections. */
function withEigenvalues(eigenvalues, next) {
  let matrix = eigenvalues.map((value, i) => eigenvalues.map((_, j) => (i === j ? value : 0)));
  for (let turn = 0; turn < 2 * eigenvalues.length; turn++) {
    const v = randomVector(eigenvalues.length, next);
    const dot = (row) => v.reduce((sum, value, j) => sum + value * row[j], 0);
    const beta = 2 / dot(v);
    const w = matrix.map(dot);
    const gamma = beta * beta * dot(w);
    matrix = matrix.map((row, i) => row.map((a, j) => a - beta * (v[i] * w[j] + v[j] * w[i]) + gamma * (v[i] * v[j])));
  }
  return matrix;
}

describe.each(PRECISIONS.flatMap((precision) => [false, true].map((symmetric) => ({ precision, symmetric }))))(
  "$precision precision, symmetric $symmetric",
  (kind) => {
    const { symmetric } = kind;
    const epsilon = EPSILON[kind.precision];

    it("agrees with a dense LU on random patterns, in any order", () => {
      const orderings = fc.constantFrom("auto", "natural");
      holds(
        80,
        seeds,
        sizes(150),
        fc.constantFrom(0, 0.5, 1, 2, 8),
        orderings,
        fc.constantFrom(0, 0.01, 1),
        (seed, size, perRow, ordering, pivotThreshold) => {
          const next = random(seed);
          const A = dominantMatrix(size, perRow, symmetric, next);
          const b = randomVector(size, next);
          withFactor(A, { ...kind, ordering, pivotThreshold }, (F) => {
            expect(relativeError(F.solve(b), denseSolve(A.toDense(), b))).toBeLessThan(40 * epsilon);
            expect(F.perturbedPivots).toBe(0);
            expect(F.negativePivots).toBe(A.diagonal().filter((value) => value < 0).length);
          });
        },
      );
    });

    it("scales and shifts on the fly, and solves with the unscaled matrix", () => {
      holds(30, seeds, sizes(80), (seed, size) => {
        const next = random(seed);
        const F = dominantMatrix(size, 2, symmetric, next).toDense();
        const draw = () =>
          Float64Array.from({ length: size }, () => (next() < 0.5 ? -1 : 1) * 10 ** (60 * next() - 30));
        const [rowScale, columnScale] = [draw(), draw()];
        // Every other diagonal entry comes from the shift alone, and is not even in A's pattern.
        const shift = Float64Array.from(F, (row, i) => (i % 2 === 0 ? row[i] : row[i] / 2));
        const A = CsrMatrix.fromDense(
          F.map((row, i) => row.map((f, j) => (f - (i === j ? shift[i] : 0)) / rowScale[i] / columnScale[j])),
        );
        const scaled = randomVector(size, next);
        const b = scaled.map((value, i) => value / rowScale[i]);
        const x = withFactor(A, { ...kind, rowScale, columnScale, shift }, (factors) => factors.solve(b));
        expect(
          relativeError(
            x.map((value, j) => value / columnScale[j]),
            denseSolve(F, scaled),
          ),
        ).toBeLessThan(40 * epsilon);
      });
    });

    it("pivots past a zero diagonal in every front", () => {
      holds(20, seeds, sizes(7), fc.constantFrom(2, 4, 6), (seed, side, block) => {
        const A = pairedMatrix(side, block, symmetric, seed);
        const b = randomVector(A.rows, random(seed));
        withFactor(A, { ...kind, ordering: "natural", pivotThreshold: 0.5 }, (F) => {
          expect(relativeError(F.solve(b), denseSolve(A.toDense(), b))).toBeLessThan(100 * epsilon);
          expect(F.perturbedPivots).toBe(0);
        });
      });
    });

    it("is backward stable on a dense matrix with no dominant entries, and finds its inertia", () => {
      holds(25, seeds, sizes(75), (seed, size) => {
        const next = random(seed);
        const eigenvalues = Array.from({ length: size }, () => (next() < 0.5 ? -1 : 1) * (0.1 + next()));
        const dense = symmetric ? withEigenvalues(eigenvalues, next) : eigenvalues.map(() => randomVector(size, next));
        const A = CsrMatrix.fromDense(dense);
        const b = randomVector(size, next);
        withFactor(A, { ...kind, pivotThreshold: 0.7 }, (F) => {
          expect(backwardError(A, F.solve(b), b)).toBeLessThan(10 * epsilon);
          if (symmetric) expect(F.negativePivots).toBe(eigenvalues.filter((value) => value < 0).length);
        });
      });
    });

    it("gives the same digits whatever the magnitudes of A and b", () => {
      const A = dominantMatrix(60, 2, symmetric, random(1));
      const b = randomVector(60, random(2));
      const x = withFactor(A, kind, (F) => F.solve(b));
      for (const [ofA, ofB] of [
        [0, 1000],
        [0, -950],
        [900, 900],
        [-900, -900],
        [-300, 500],
        [200, 0],
      ]) {
        const scaled = withFactor(A.scale(2 ** ofA), kind, (F) => F.solve(b.map((value) => value * 2 ** ofB)));
        expect(scaled).toEqual(x.map((value) => value * 2 ** (ofB - ofA)));
      }
      expect(withFactor(A, kind, (F) => F.solve(new Float64Array(60))).every((value) => value === 0)).toBe(true);
    });

    it("stays accurate where the fill and the solution decay past the subnormal range", () => {
      const A = gridMatrix(40, 1, (i, j) => (i === j ? 1 : 1e-9));
      const b = new Float64Array(A.rows).fill(1, 0, 1);
      const x = withFactor(A, kind, (F) => F.solve(b));
      expect(backwardError(A, x, b)).toBeLessThan(4 * epsilon);
      expect(x[1] / -1e-9).toBeCloseTo(1, 5);
      const leastNormal = kind.precision === "single" ? 2 ** -126 : 2 ** -1022;
      expect(x.every((value) => value === 0 || Math.abs(value) ** 2 > leastNormal)).toBe(true);
    });

    it("raises small pivots with their sign, and a zero pivot with that of its shift", () => {
      const A = CsrMatrix.fromDiagonal([8, 1e-9, -1e-9, 0, 1, -1, -2]);
      const shift = Float64Array.of(0, 0, 0, 0, -1, 1, 0);
      withFactor(A, { ...kind, shift, perturbation: 1 / 32 }, (F) => {
        expect([...F.solve(new Float64Array(7).fill(1))]).toEqual([1 / 8, 4, -4, 4, -4, 4, -1 / 2]);
        expect([F.perturbedPivots, F.negativePivots]).toEqual([5, 3]);
      });
    });

    it("perturbs instead of searching when the threshold is 0", () => {
      const A = CsrMatrix.fromDense([
        [0, 1],
        [1, 0],
      ]);
      expect(withFactor(A, { ...kind, pivotThreshold: 0 }, (F) => F.perturbedPivots)).toBe(1);
      withFactor(A, kind, (F) => {
        expect(F.perturbedPivots).toBe(0);
        expect(relativeError(F.solve(Float64Array.of(2, 3)), [3, 2])).toBeLessThan(10 * epsilon);
      });
    });

    it("gives finite numbers for a zero matrix, and nothing for an empty one", () => {
      withFactor(CsrMatrix.zeros(5, 5), { ...kind, perturbation: 0 }, (F) => {
        expect(F.perturbedPivots).toBe(5);
        expect(F.solve(new Float64Array(5).fill(1)).every(Number.isFinite)).toBe(true);
      });
      expect(withFactor(CsrMatrix.zeros(0, 0), kind, (F) => F.solve(new Float64Array(0)))).toHaveLength(0);
    });

    it.each([
      ["a diagonal", () => []],
      [
        "a chain",
        (i) => [
          [i, i - 1, 1],
          [i - 1, i, 1],
        ],
      ],
      [
        "an arrow",
        (i) => [
          [i, 0, 1e-5],
          [0, i, 1e-5],
        ],
      ],
    ])("solves %s of order 100,000", (_, couplings) => {
      const size = 100_000;
      const entries = Array.from({ length: size }, (_, i) => [[i, i, 4], ...(i > 0 ? couplings(i) : [])]);
      const A = fromEntries(size, entries.flat());
      const b = randomVector(size, random(4));
      // The hub of the arrow sums 100,000 terms.
      expect(
        backwardError(
          A,
          withFactor(A, { ...kind, threads: 3 }, (F) => F.solve(b)),
          b,
        ),
      ).toBeLessThan(Math.sqrt(size) * epsilon);
    });
  },
);
