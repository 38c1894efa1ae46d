import { Basis, CsrMatrix, InputError, op, VectorSpace } from "@spal/kernels";
import { heap, startWorkers } from "@spal/kernels/wasm";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { times } from "../../../test/linear-algebra";
import { convectionDiffusion } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { dot, openSpace, SEEDED, sizes } from "./support";

function expectSums(found, expected) {
  expect(found).toHaveLength(expected.length);
  for (const [k, sum] of expected.entries()) expect(found[k]).toBeCloseTo(sum, 10);
}

beforeAll(async () => {
  startWorkers(3);
  await new Promise((resolve) => setTimeout(resolve, 500));
});

test("each vector kernel agrees with a plain loop", () => {
  fc.assert(
    fc.property(sizes, fc.nat(), (size, seed) => {
      const next = random(seed);
      const space = openSpace(size);
      const from = Math.floor(next() * (size + 1));
      const [x, y, z] = [0, 1, 2].map(() => randomVector(size, next));
      const w = randomVector(size, next).fill(0, 0, from);
      const [X, Y, Z, W, out] = [x, y, z, w, z].map((values) => space.vector().set(values));
      const written = (operation, formula) => {
        out.set(z);
        const sums = space.run(operation);
        expect(out.toArray()).toEqual(x.map((_, i) => formula(i)));
        return sums;
      };
      written(op.clear(out), () => 0);
      written(op.copy(out, X), (i) => x[i]);
      written(op.scale(out, 3, X), (i) => 3 * x[i]);
      written(op.add(out, X, 3, out), (i) => x[i] + 3 * z[i]);
      written(op.addTwo(out, X, 3, Y, -7, Z), (i) => x[i] + 3 * y[i] - 7 * z[i]);
      written(op.multiply(out, X, Y), (i) => x[i] * y[i]);
      written(op.addDiagonal(out, W, from, X), (i) => z[i] + w[i] * x[i]);
      const shifted = x.map((entry, i) => entry + w[i] * y[i]);
      expectSums(space.run(op.dot(X, Y), op.shiftedSquares(X, W, from, Y)), [
        dot(x, y),
        dot(x, x),
        dot(shifted, shifted),
      ]);
      expectSums(
        written(op.gradientStep(3, X, out, Y), (i) => x[i] - 3 * z[i]),
        [dot(x, z), dot(z, z)],
      );
      expect(Y.toArray()).toEqual(y.map((entry, i) => entry + 3 * x[i]));
    }),
    SEEDED,
  );
});

test("a basis projects and combines any number of vectors", () => {
  fc.assert(
    fc.property(sizes, fc.nat(22), fc.nat(), (size, count, seed) => {
      const next = random(seed);
      const space = openSpace(size);
      const basis = new Basis(space, 22);
      const vectors = Array.from({ length: count }, (_, j) => basis.at(j).set(randomVector(size, next)).toArray());
      const [w, c] = [randomVector(size, next), randomVector(count, next)];
      const W = space.vector().set(w);
      expectSums(
        space.run(basis.project(W, count), basis.addCombination(W, c, count)),
        vectors.map((v) => dot(v, w)),
      );
      const errors = W.toArray().map((entry, i) =>
        Math.abs(
          entry -
            w[i] -
            dot(
              c,
              vectors.map((v) => v[i]),
            ),
        ),
      );
      expect(Math.max(0, ...errors)).toBeLessThan(1e-14);
    }),
    SEEDED,
  );
});

test("a fused run has the effect of its operations in order, and the same bits on any number of threads", () => {
  const A = convectionDiffusion(200, 0.3);
  const results = [1, 2, 3].map((threads) => {
    const space = openSpace(A.rows, threads);
    const [x, y, operator] = [space.vector().randomize(1), space.vector(), space.operator(A)];
    // The second product needs all of y, and overwrites the x that the first one reads.
    const steps = () => [
      op.product(y, operator, x),
      op.dot(x, y),
      op.product(x, operator, y),
      op.scale(x, 0.03, x),
      op.dot(x, x),
    ];
    const sums = Array.from({ length: 100 }, () =>
      threads === 1 ? steps().flatMap((step) => space.run(step)) : space.run(steps()),
    );
    return [sums, x.toArray()];
  });
  expect(results[1]).toEqual(results[0]);
  expect(results[2]).toEqual(results[0]);
});

test("a matrix-free operator joins a fused run", () => {
  const space = openSpace(3);
  const reverse = space.operator({ rows: 3, columns: 3, apply: (x, y) => y.set(x.reverse()) });
  const [x, y] = [space.vector().set([1, 2, 3]), space.vector()];
  expect(space.run(op.scale(x, 2, x), op.product(y, reverse, x), op.dot(x, y))).toEqual([40]);
  expect([...x.toArray()]).toEqual([2, 4, 6]);
});

test.each([1e-200, 1, 1e200, 0])("the norm of a vector of size %d neither overflows nor underflows", (scale) => {
  const space = openSpace(2);
  expect(space.norm(space.vector().set([3 * scale, 4 * scale])) / (scale || 1)).toBeCloseTo(scale ? 5 : 0, 14);
});

test("a vector that has held NaN is as good as new once it is overwritten", () => {
  const space = openSpace(3);
  const x = space.vector();
  space.run(op.scale(x, Number.NaN, x));
  expect(space.dot(x.set([1, 2, 2]), x)).toBe(9);
});

test("misuse is an error, not a wrong result", () => {
  const space = openSpace(3);
  const [x, y] = [space.vector(), space.vector()];
  expect(() => space.run(op.clear(x), op.dot(x, openSpace(4).vector()))).toThrow(InputError);
  expect(() => space.operator(CsrMatrix.identity(3)).apply(x, x)).toThrow(/own input/);
  expect(() => space.operator(CsrMatrix.identity(4))).toThrow(/3×3/);
  expect(() => op.dot(x, { address: y.address, length: 3 })).toThrow(/two copies/);
  space.release(y);
  expect(() => space.dot(x, y)).toThrow(/released/);
  space.dispose();
  expect(() => space.vector()).toThrow(/disposed/);
});

test("kernels work at addresses above 2 GiB, and all memory comes back", () => {
  const before = heap.bytesInUse;
  // Large blocks lift the top of the heap, and the small ones fill the gaps below it.
  const ballast = [heap.allocate(2 ** 31)];
  for (const bytes of [2 ** 20, 2 ** 12]) {
    do ballast.push(heap.allocate(bytes));
    while (ballast.at(-1) < 2 ** 31);
  }
  const A = convectionDiffusion(100, 0.3);
  const space = new VectorSpace(A.rows, { threads: 2 });
  const [x, y] = [space.vector().randomize(1), space.vector()];
  expect(x.address).toBeGreaterThan(2 ** 31);
  const basis = new Basis(space, 1);
  basis.at(0).set(x.view());
  const [projection] = space.run(op.product(y, space.operator(A), x), basis.project(y, 1));
  expect(y.toArray()).toEqual(times(A, x.toArray()));
  expect(projection).toBe(space.dot(x, y));
  space.dispose();
  for (const address of ballast) heap.free(address);
  expect(heap.bytesInUse).toBe(before);
});

test("a basis of long vectors gives the same bits on any number of threads", () => {
  const results = [1, 2, 3].map((threads) => {
    const space = openSpace(150_000, threads);
    const basis = new Basis(space, 10);
    for (let j = 0; j < 10; j++) basis.at(j).randomize(j);
    const w = space.vector().randomize(99);
    const projections = space.run(basis.project(w, 10));
    return [projections, space.run(basis.addCombination(w, projections, 10), op.dot(w, w))];
  });
  expect(results).toEqual(Array(3).fill(results[0]));
});
