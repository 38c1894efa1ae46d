import { CsrMatrix } from "@spal/kernels";
import { heap, withArena } from "@spal/kernels/wasm";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { random, randomVector } from "../../../../test/random";
import { denseSolve, dominantMatrix, EPSILON, PRECISIONS, pairedMatrix, relativeError, withFactor } from "./helpers";

const seeds = fc.integer({ min: 1, max: 2 ** 30 });
const kinds = PRECISIONS.flatMap((precision) => [false, true].map((symmetric) => ({ precision, symmetric })));

describe.each(kinds)("the transposed solve in $precision precision, symmetric $symmetric", (kind) => {
  const epsilon = EPSILON[kind.precision];

  it("agrees with a dense LU of the transpose, under unlike scales of rows and columns", () => {
    const property = fc.property(seeds, fc.integer({ min: 1, max: 90 }), (seed, size) => {
      const next = random(seed);
      const F = dominantMatrix(size, 3, kind.symmetric, next);
      const draw = () => Float64Array.from({ length: size }, () => (next() < 0.5 ? -1 : 1) * 10 ** (40 * next() - 20));
      const [rowScale, columnScale] = [draw(), draw()];
      const A = CsrMatrix.fromDense(F.toDense().map((row, i) => row.map((f, j) => f / rowScale[i] / columnScale[j])));
      const scaled = randomVector(size, next);
      const b = scaled.map((value, j) => value / columnScale[j]);
      const x = withFactor(A, { ...kind, rowScale, columnScale }, (factors) => factors.solveTransposed(b));
      const unscaled = x.map((value, i) => value / rowScale[i]);
      expect(relativeError(unscaled, denseSolve(F.transpose().toDense(), scaled))).toBeLessThan(40 * epsilon);
    });
    fc.assert(property, { seed: 5, numRuns: 25 });
  });

  it("undoes the row exchanges of every front", () => {
    const property = fc.property(seeds, fc.integer({ min: 1, max: 6 }), fc.constantFrom(2, 6), (seed, side, block) => {
      const A = pairedMatrix(side, block, kind.symmetric, seed);
      const b = randomVector(A.rows, random(seed));
      const x = withFactor(A, { ...kind, ordering: "natural", pivotThreshold: 0.5 }, (F) => F.solveTransposed(b));
      expect(relativeError(x, denseSolve(A.transpose().toDense(), b))).toBeLessThan(100 * epsilon);
    });
    fc.assert(property, { seed: 5, numRuns: 12 });
  });

  it("has the same bits on the heap, among many columns and on three threads, and leaves `solve` alone", () => {
    const A = dominantMatrix(1500, 2, kind.symmetric, random(1));
    const columns = Array.from({ length: 18 }, (_, k) => randomVector(A.rows, random(k + 1)));
    const expected = withFactor(A, { ...kind, threads: 1 }, (F) => columns.map((b) => F.solveTransposed(b)));
    withFactor(A, { ...kind, threads: 3 }, (F) => {
      const plain = F.solve(columns[0]);
      expect(F.solveManyTransposed(columns)).toEqual(expected);
      withArena((arena) => {
        const vector = { address: arena.allocate(8 * A.rows) };
        heap.f64(vector.address, A.rows).set(columns[0]);
        F.applyTranspose(vector, vector);
        expect(heap.f64(vector.address, A.rows).slice()).toEqual(expected[0]);
      });
      expect(F.solve(columns[0])).toEqual(plain);
    });
  });

  it("reports each column's pivot", () => {
    const A = CsrMatrix.fromDense([
      [4, 2, 0],
      [2, -7, 0],
      [0, 0, 1024],
    ]);
    expect([...withFactor(A, { ...kind, ordering: "natural" }, (F) => F.pivots())]).toEqual([4, -8, 1024]);
  });
});
