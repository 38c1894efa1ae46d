import { CsrMatrix, op } from "@spal/kernels";
import { copyToHeap, heap, heapOperator, startWorkers } from "@spal/kernels/wasm";
import fc from "fast-check";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { times } from "../../../test/linear-algebra";
import { convectionDiffusion, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { dot, openSpace, SEEDED, sizes } from "./support";

beforeAll(() => startWorkers(2));

/** Also checks that the product writes each row, and that it leaves alone the vectors on both sides of y. */
function expectPlainBits(A, given = A) {
  const space = openSpace(A.rows, 2);
  const [x, y, after] = [1, 2, 3].map((seed) => space.vector().randomize(seed));
  const neighbours = [x.toArray(), after.toArray()];
  const expected = times(A, x.toArray());
  const [yy] = space.run(op.product(y, space.operator(given), x), op.dot(y, y));
  expect(y.view().findIndex((entry, i) => entry !== expected[i])).toBe(-1);
  expect(yy).toBeCloseTo(dot(expected, expected), 4);
  expect([x, after].every((vector, k) => vector.view().every((entry, i) => entry === neighbours[k][i]))).toBe(true);
}

/** Lines of any length, in which each of a few interleaved kinds of row has a stencil of windows. */
function stencils(size, next) {
  const pick = (...choices) => choices[Math.floor(next() * choices.length)];
  const entries = [];
  for (let top = 0; top < size; ) {
    const kinds = pick(1, 1, 2, 2, 3, 8);
    const end = Math.min(top + kinds * pick(7, 8, 9, 16, 61, 600) + pick(0, 1), size);
    for (let kind = 0; kind < kinds; kind++) {
      for (let windows = pick(0, 1, 2, 4); windows > 0; windows--) {
        const stride = pick(2, 2, 2, 1, 1, 0, 3, -1);
        const start = pick(0, Math.floor(next() * size), size - 20);
        const allConstant = next() < 0.3;
        for (let j = start, last = start + pick(1, 2, 3, 4, 5, 6, 7, 10); j < last; j++) {
          const constant = allConstant || next() < 0.2 ? pick(0, 1, next()) : undefined;
          for (let i = top + kind, at = j; i < end && at >= 0 && at < size; i += kinds, at += stride) {
            entries.push([i, at, constant ?? pick(0, next(), next(), next())]);
          }
        }
      }
    }
    top = end;
  }
  return sparse(size, size, (add) => entries.map((entry) => add(...entry)));
}

test("both sparse products have the bits of the plain one, whatever the pattern", () => {
  const shapes = fc.record({
    size: fc.oneof(sizes, fc.constant(20_000)),
    longest: fc.constantFrom(1, 3, 12),
    band: fc.constantFrom(0, 5, 1e9),
    seed: fc.nat(),
  });
  fc.assert(
    fc.property(shapes, ({ size, longest, band, seed }) => {
      const next = random(seed);
      const A = sparse(size, size, (add) => {
        for (let i = 0; i < size; i++) {
          const length = i === 7 ? size : Math.floor(next() * (longest + 1));
          for (let k = 0; k < length; k++)
            add(i, (i + (band ? Math.floor(next() * band) : 2 * k)) % size, next() < 0.1 ? 0 : next());
        }
      });
      const space = openSpace(size, 2);
      const [x, y] = [space.vector().set(randomVector(size, next)), space.vector()];
      const expected = times(A, x.toArray());
      for (const operator of [space.operator(A), heapOperator(space, copyToHeap(A, space.arena))]) {
        operator.apply(x, y.randomize(1));
        expect(y.view().findIndex((entry, i) => entry !== expected[i])).toBe(-1);
      }
    }),
    SEEDED,
  );
});

test("stencils with constant or varying coefficients, at any stride, have the bits of the plain product", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 3 }), fc.nat(), (stride, seed) => {
      const next = random(seed);
      const size = 1500;
      const stencil = Array.from({ length: 6 }, (_, k) => ({ offset: 70 * k, constant: next() < 0.5 && next() }));
      const A = sparse(size, size, (add) => {
        for (let i = 0; i < size; i++)
          for (const { offset, constant } of stencil) add(i, (stride * i + offset) % size, constant || next());
      });
      const space = openSpace(size);
      const [x, y] = [space.vector().randomize(seed), space.vector()];
      space.operator(A).apply(x, y);
      expect(y.toArray()).toEqual(times(A, x.toArray()));
    }),
    SEEDED,
  );
});

test("a repeated diagonal block is stored once, and one that differs anywhere is still multiplied exactly", () => {
  fc.assert(
    fc.property(
      fc.oneof(fc.integer({ min: 50, max: 80 }), fc.constant(180)),
      fc.constantFrom(2, 3),
      fc.nat(),
      (side, copies, seed) => {
        const next = random(seed);
        const F = convectionDiffusion(side, 0.3).scaleRows(randomVector(side * side, next));
        const blocks = Array.from({ length: copies }, (_, I) =>
          Array.from({ length: copies }, (_, J) => (I === J ? F : null)),
        );
        const G = CsrMatrix.fromBlocks(blocks);
        const anywhere = () => Math.floor(next() * G.rows);
        const changes = sparse(G.rows, G.rows, (add) =>
          Array.from({ length: 20 }, anywhere).map((i) => add(i, next() < 0.5 ? i : anywhere(), 1)),
        );
        const A = G.add(changes);
        const space = openSpace(A.rows, 2);
        const [x, y] = [space.vector().randomize(seed), space.vector()];
        const before = heap.bytesInUse;
        const operator = space.operator(A);
        expect(heap.bytesInUse - before).toBeLessThan(8 * A.entries);
        // Twice, since a product that wrote beyond y would damage the matrix behind it.
        const [xy] = space.run(
          op.product(y, operator, x),
          op.clear(y),
          () => {},
          op.product(y, operator, x),
          op.dot(x, y),
        );
        expect(y.toArray()).toEqual(times(A, x.toArray()));
        expect(xy).toBeCloseTo(dot(x.toArray(), y.toArray()), 8);
      },
    ),
    { ...SEEDED, numRuns: 10 },
  );
});

test("trains of any stride, length and window have the bits of the plain product, across blocks too", () => {
  fc.assert(
    fc.property(fc.integer({ min: 30, max: 2500 }), fc.nat(), (size, seed) =>
      expectPlainBits(stencils(size, random(seed))),
    ),
    { ...SEEDED, numRuns: 200 },
  );
});

test("blocks give the bits of the joined matrix, with repeated trains and other entries beside them", () => {
  fc.assert(
    fc.property(fc.integer({ min: 2050, max: 2700 }), fc.nat(), (size, seed) => {
      const next = random(seed);
      const [F, B, D] = [0, 1, 2].map(() => stencils(size, next));
      const G = CsrMatrix.fromBlocks([
        [F, null, null],
        [null, F, null],
        [null, null, F.add(B, next() < 0.5 ? 0 : 1)],
      ]);
      const blocks = [
        [G, CsrMatrix.fromBlocks([[B], [D], [B]])],
        [CsrMatrix.fromBlocks([[D, B, D]]), undefined],
      ];
      const K = CsrMatrix.fromBlocks(blocks);
      expectPlainBits(K, blocks);
      expectPlainBits(K);
    }),
    { ...SEEDED, numRuns: 15 },
  );
});

test("blocks may be empty, but must fit each other and the space", () => {
  const G = convectionDiffusion(9, 0.3);
  expectPlainBits(G, [
    [G, CsrMatrix.zeros(81, 0)],
    [CsrMatrix.zeros(0, 81), null],
  ]);
  expectPlainBits(G, [
    [CsrMatrix.zeros(0, 0), null],
    [null, G],
  ]);
  expect(() => openSpace(81).operator([[G, G]])).toThrow("A must be 81×81, but is 81×162.");
  expect(() => openSpace(81).operator([[G, CsrMatrix.zeros(80, 0)]])).toThrow("blocks[0][1] must be 81×0");
  expect(() => openSpace(0).operator([])).toThrow("A must be a matrix, or rows of blocks");
});

test("a constant stencil takes almost no memory, and a varying one little more than its values", () => {
  const A = convectionDiffusion(200, 0.3);
  const bytesForEachEntry = (matrix) => {
    const space = openSpace(matrix.rows);
    const before = heap.bytesInUse;
    space.operator(matrix);
    return (heap.bytesInUse - before) / matrix.entries;
  };
  expect(bytesForEachEntry(A)).toBeLessThan(1);
  expect(bytesForEachEntry(A.scaleRows(randomVector(A.rows, random(1))))).toBeLessThan(10);
});

test("trains and shared values work at addresses beyond 2 GiB", () => {
  const filler = heap.allocate(2 ** 31);
  onTestFinished(() => heap.free(filler));
  const F = stencils(2100, random(5));
  expectPlainBits(
    CsrMatrix.fromBlocks([
      [F, null],
      [null, F],
    ]),
  );
});
