// Fronts that are eliminated in blocks: small ones through a back end, and large ones in WebAssembly.
import { CsrMatrix } from "@spal/kernels";
import { heap, startWorkers, withArena } from "@spal/kernels/wasm";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { random, randomVector } from "../../../../test/random";
import { backwardError, dominantMatrix, EPSILON, PRECISIONS, pairedMatrix, thrownBy, withFactor } from "./helpers";
import { plainBackend } from "./plain-backend";

beforeAll(() => startWorkers(3));

const KINDS = PRECISIONS.flatMap((precision) => [false, true].map((symmetric) => ({ precision, symmetric })));
const sameBits = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

/** A dense matrix in which this share of the diagonal entries is too small to be a pivot. */
function denseMatrix(size, share, symmetric, next) {
  const value = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      value[i * size + j] = 2 * next() - 1;
      value[j * size + i] = symmetric ? value[i * size + j] : 2 * next() - 1;
    }
    value[i * size + i] = next() < share ? 0 : Math.sign(next() - 0.5) * size;
  }
  return CsrMatrix.fromDense({ rows: size, columns: size, value });
}

describe.each(KINDS)("$precision precision, symmetric $symmetric", (kind) => {
  const epsilon = EPSILON[kind.precision];

  it("is backward stable however many pivots fail, and counts them as the unblocked code does", () => {
    const sizes = fc.integer({ min: 61, max: 300 });
    const property = fc.property(fc.nat(), sizes, fc.constantFrom(0, 0.02, 0.3, 1), (seed, size, share) => {
      const A = denseMatrix(size, share, kind.symmetric, random(seed));
      const b = randomVector(size, random(seed));
      const options = { ...kind, pivotThreshold: 0.5 };
      const negativePivots = withFactor(A, { ...options, precision: "double" }, (F) => F.negativePivots);
      withFactor(A, { ...options, backend: plainBackend }, (F) => {
        expect(backwardError(A, F.solve(b), b)).toBeLessThan(20 * epsilon);
        expect(backwardError(A.transpose(), F.solveTransposed(b), b)).toBeLessThan(20 * epsilon);
        expect(F.perturbedPivots).toBe(0);
        if (kind.symmetric) expect(F.negativePivots).toBe(negativePivots);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  it.each([
    ["a grid that needs pivoting, through a back end", () => pairedMatrix(22, 6, kind.symmetric, 1), plainBackend],
    ["a random pattern, through a back end", () => dominantMatrix(700, 3, kind.symmetric, random(2)), plainBackend],
    ["a root of order 1,100, in WebAssembly", () => denseMatrix(1101, 0.01, kind.symmetric, random(3)), "wasm"],
  ])("gives the same bits on 1 and 3 threads, whatever the memory held, for %s", (_, make, backend) => {
    const A = make();
    const b = randomVector(A.rows, random(4));
    const [alone, shared] = [1, 3].map((threads) => {
      withArena((arena) => heap.u8(arena.allocate(2 ** 26), 2 ** 26).fill(threads === 1 ? 0 : 255));
      return withFactor(A, { ...kind, backend, threads, pivotThreshold: 0.5 }, (F) => F.solve(b));
    });
    expect(backwardError(A, alone, b)).toBeLessThan(20 * epsilon);
    expect(sameBits(shared, alone)).toBe(true);
  });
});

it("counts a perturbed pivot once, although its block is tried several times", () => {
  const dense = denseMatrix(100, 0.2, true, random(5)).toDense();
  const A = CsrMatrix.fromDense(
    dense.map((row, i) => row.map((entry, j) => (i % 10 === 9 || j % 10 === 9 ? 0 : entry))),
  );
  const filled = A.add(CsrMatrix.fromDense(dense.map((row) => row.map(() => 1e-30))));
  const options = { symmetric: true, ordering: "natural", pivotThreshold: 0.5, backend: plainBackend };
  expect(withFactor(filled, options, (F) => F.perturbedPivots)).toBe(10);
});

it("refuses a back end that is none, and a change of back end", () => {
  const A = dominantMatrix(20, 2, false, random(1));
  expect(thrownBy(() => withFactor(A, { backend: "blas" }, () => {}))).toMatchObject({ argument: "backend" });
  withFactor(A, { backend: plainBackend }, (F) => {
    expect(thrownBy(() => F.refactor(A, { backend: "wasm" }))).toMatchObject({ argument: "backend" });
    F.refactor(A, { backend: structuredClone(plainBackend) });
  });
});
