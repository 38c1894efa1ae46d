import { CsrMatrix } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { times } from "../../../test/linear-algebra";
import { convectionDiffusion, sparse } from "../../../test/matrices";
import { random, randomVector } from "../../../test/random";
import { openSpace, SEEDED } from "./support";

/**
 * A vector field on an irregular graph, and then one multiplier for every fourth node. The components of a node are
 * coupled, or each has the same values as the first. Some entries are zero, and some nodes have only a diagonal.
 */
function vectorField({ nodes, height, repeated, zeros }, next) {
  const below = (count) => Math.floor(next() * count);
  const [n, m] = [height * nodes, Math.ceil(nodes / 4)];
  return sparse(n + m, n + m, (add) => {
    for (let node = 0; node < nodes; node++) {
      const fixed = next() < 0.1;
      const degree = next() < 0.02 ? 60 : 5 + below(12);
      const neighbours = fixed ? [node] : new Set(Array.from({ length: degree }, () => below(nodes)));
      const multipliers = new Set(Array.from({ length: fixed ? 0 : below(4) }, () => n + below(m)));
      for (const other of neighbours) {
        const common = next() - 0.5;
        for (let c = 0; c < height; c++) {
          if (repeated || fixed) add(height * node + c, height * other + c, common);
          else
            for (let d = 0; d < height; d++)
              add(height * node + c, height * other + d, next() < zeros ? 0 : next() - 0.5);
        }
      }
      for (const j of multipliers) {
        for (let c = 0; c < height; c++) {
          add(height * node + c, j, next() < zeros ? 0 : next());
          add(j, height * node + c, -next());
        }
      }
    }
  });
}

/** Returns the bytes that the product stores for each entry. */
function expectPlainBits(A) {
  const space = openSpace(A.rows, 2);
  const [x, y, after] = [1, 2, 3].map((seed) => space.vector().randomize(seed));
  const [untouched, before] = [after.toArray(), heap.bytesInUse];
  const operator = space.operator(A);
  const bytes = heap.bytesInUse - before;
  operator.apply(x, y);
  const expected = times(A, x.toArray());
  expect(y.view().findIndex((entry, i) => !Object.is(entry, expected[i]))).toBe(-1);
  operator.magnitudes.apply(x, y);
  const magnitudes = times(CsrMatrix.fromCsr({ ...A, value: A.value.map(Math.abs) }), x.toArray());
  expect(y.view().findIndex((entry, i) => entry !== magnitudes[i])).toBe(-1);
  expect(after.view().every((entry, i) => entry === untouched[i])).toBe(true);
  return bytes / A.entries;
}

test("vector fields on any graph have the bits of the plain product, across blocks too", () => {
  const shapes = fc.record({
    nodes: fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 150, max: 700 })),
    height: fc.integer({ min: 1, max: 5 }),
    repeated: fc.boolean(),
    zeros: fc.constantFrom(0, 0.02, 0.3),
  });
  fc.assert(
    fc.property(shapes, fc.nat(), (shape, seed) => void expectPlainBits(vectorField(shape, random(seed)))),
    { ...SEEDED, numRuns: 60 },
  );
});

test("a node stores its columns once, and repeated values once", () => {
  function overScattered(repeated) {
    const A = vectorField({ nodes: 1000, height: 3, repeated, zeros: 0 }, random(1));
    const all = Int32Array.from({ length: A.rows }, (_, i) => i);
    const scattered = all.map((i) => (101 * i) % A.rows);
    return expectPlainBits(A) / expectPlainBits(A.submatrix(scattered, all));
  }
  expect(overScattered(false)).toBeLessThan(0.95);
  expect(overScattered(true)).toBeLessThan(0.7);
});

test("nodes work in streams that span many blocks, at addresses beyond 2 GiB", () => {
  const filler = heap.allocate(2 ** 31);
  onTestFinished(() => heap.free(filler));
  for (const repeated of [false, true]) {
    expectPlainBits(vectorField({ nodes: 6000, height: repeated ? 3 : 2, repeated, zeros: 0.02 }, random(2)));
  }
});

test("the product with |A| holds for stencils too, constant or not, and at a stride of two", () => {
  const A = convectionDiffusion(40, 0.3);
  const varying = A.scaleRows(randomVector(A.rows, random(3)));
  const windows = sparse(900, 900, (add) => {
    for (let i = 0; i < 400; i++) {
      for (const k of [0, 1, 2, 3, 4, 10, 11, 12, 20, 21, 30]) add(i, 2 * i + k, Math.sin(i + 7 * k));
    }
  });
  for (const matrix of [A, varying, windows]) expectPlainBits(matrix);
});
