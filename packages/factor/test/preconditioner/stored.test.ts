import { multigridInverse, storeMatrix } from "@spal/factor";
import { CsrMatrix, InputError, VectorSpace } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import { expect, test } from "vitest";
import { kept } from "../../../../test/kept";
import { convectionDiffusion, sparse } from "../../../../test/matrices";
import { random, randomVector } from "../../../../test/random";
import { repeated } from "./helpers";

const scattered = (rows, columns, next) =>
  sparse(rows, columns, (add) => {
    for (let k = 0; k < 3 * Math.min(rows, columns); k++) {
      add(Math.floor(rows * next()), Math.floor(columns * next()), next() - 0.5);
    }
  });

function expectPlainProducts(stored, K, next) {
  const space = kept(new VectorSpace(K.rows));
  const entries = randomVector(K.rows, next);
  const [x, y] = [space.vector().set(entries), space.vector().randomize(1)];
  stored.apply(x, y);
  expect(y.toArray()).toEqual(K.apply(entries));
  stored.applyMagnitudes(x, y);
  expect(y.toArray()).toEqual(CsrMatrix.fromCsr({ ...K, value: K.value.map(Math.abs) }).apply(entries));
}

test("products have the bits of the plain ones, for any copies, order and sizes, from blocks or the whole", () => {
  const next = random(1);
  for (let trial = 0; trial < 200; trial++) {
    const [nodes, m, copies] = [Math.floor(12 * next()), Math.floor(6 * next()), 1 + (trial % 5)];
    const G = repeated(scattered(nodes, nodes, next), copies, (i, c) => (trial % 2 ? copies * i + c : c * nodes + i));
    const blocks = [
      [G, scattered(G.rows, m, next)],
      [scattered(m, G.rows, next), trial % 3 ? null : scattered(m, m, next)],
    ];
    const K = CsrMatrix.fromBlocks(blocks);
    for (const input of [blocks, K]) expectPlainProducts(kept(storeMatrix(input, { multipliers: m })), K, next);
  }
});

test("copies are kept once, unless they differ by rounding; an approximation shares them even then", () => {
  const F = convectionDiffusion(40, 0.3);
  const [same, rounded] = [F, F.scale(1 + 1e-12)].map((other) =>
    CsrMatrix.fromBlocks([
      [F, null],
      [null, other],
    ]),
  );
  expect(kept(storeMatrix(same)).bytes).toBeLessThan(1.01 * kept(storeMatrix(F)).bytes);
  expectPlainProducts(kept(storeMatrix(rounded)), rounded, random(2));
  const [one, both] = [F, rounded].map((A) => kept(multigridInverse(A, { coarsestSize: 40 })));
  expect(both.bytes).toBeLessThan(1.4 * one.bytes);
});

test("frees its memory, and refuses bad input and use after disposal", () => {
  const A = convectionDiffusion(4);
  const space = kept(new VectorSpace(A.rows));
  const [x, y] = [space.vector(), space.vector()];
  kept(storeMatrix(A)).apply(x, y);
  const before = heap.bytesInUse;
  const stored = storeMatrix(A, { multipliers: 3 });
  expect(() => stored.apply(x, x)).toThrow(/another vector/);
  expect(() => stored.apply(new Float64Array(16), y)).toThrow(/on the heap/);
  expect(() => multigridInverse(stored)).toThrow(/multipliers/);
  stored.dispose();
  stored.dispose();
  expect(() => stored.apply(x, y)).toThrow(/disposed/);
  for (const bad of [undefined, [[A, A]], [[A, CsrMatrix.zeros(3, 3)]], [[null]], [[1]]]) {
    expect(() => storeMatrix(bad)).toThrow(InputError);
  }
  for (const options of [{ multipliers: 17 }, { shift: [] }, { threads: 0 }]) {
    expect(() => storeMatrix(A, options)).toThrow(InputError);
  }
  expect(heap.bytesInUse).toBe(before);
});
