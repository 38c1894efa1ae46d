import { MemoryError } from "@spal/kernels";
import { heap, startWorkers, withArena } from "@spal/kernels/wasm";
import { afterAll, expect, it, vi } from "vitest";
import { random, randomVector } from "../../../../test/random";
import { analyse, factor, predictMemory } from "../../src";
import { fromEntries, PRECISIONS, pairedMatrix, thrownBy, withFactor } from "./helpers";

const A = pairedMatrix(40, 4, true, 1);
const b = randomVector(A.rows, random(1));
const analysis = analyse(A);
afterAll(() => analysis.dispose());

const kinds = PRECISIONS.flatMap((precision) =>
  [false, true].flatMap((symmetric) => [1, 3].map((threads) => ({ precision, symmetric, threads }))),
);

it.each(kinds)("predicts the peak closely, and frees it all: %o", (kind) => {
  const predicted = predictMemory(analysis, kind, A);
  const before = heap.bytesInUse;
  const allocate = heap.allocate.bind(heap);
  let peak = 0;
  const spy = vi.spyOn(heap, "allocate").mockImplementation((...args) => {
    const address = allocate(...args);
    peak = Math.max(peak, heap.bytesInUse - before);
    return address;
  });
  const F = factor(A, analysis, { ...kind, memoryLimit: predicted });
  spy.mockRestore();
  expect(peak).toBeLessThanOrEqual(predicted);
  expect(peak / predicted).toBeGreaterThan(0.999);
  expect((heap.bytesInUse - before) / F.bytes).toBeCloseTo(1, 2);
  F.dispose();
  expect(heap.bytesInUse).toBe(before);
});

it("stores a symmetric or a single-precision factor in half the room", () => {
  const full = predictMemory(analysis, { threads: 1 });
  expect(predictMemory(analysis, { threads: 1, symmetric: true }) / full).toBeLessThan(0.6);
  expect(predictMemory(analysis, { threads: 1, precision: "single" }) / full).toBeLessThan(0.6);
});

it("refuses a factor beyond the limit, or beyond the heap, with the size needed", () => {
  const neededBytes = predictMemory(analysis, {}, A);
  const before = heap.bytesInUse;
  const limited = thrownBy(() => factor(A, analysis, { memoryLimit: neededBytes - 1 }));
  expect(limited).toBeInstanceOf(MemoryError);
  expect(limited).toMatchObject({ neededBytes, availableBytes: neededBytes - 1 });
  withArena((arena) => {
    arena.allocate(heap.bytesAvailable - Math.floor(neededBytes / 2));
    expect(thrownBy(() => factor(A, analysis))).toMatchObject({ name: "MemoryError", neededBytes });
  });
  expect(heap.bytesInUse).toBe(before);
});

it("predicts a size beyond 32 bits", () => {
  // An arrow whose hub comes first fills in completely.
  const size = 40_000;
  const arrow = fromEntries(
    size,
    Array.from({ length: size }, (_, i) => [i, 0, 1]),
  );
  const filled = analyse(arrow, { ordering: Int32Array.from({ length: size }, (_, i) => i) });
  expect(predictMemory(filled)).toBeGreaterThan(8 * size * size);
  expect(thrownBy(() => factor(arrow, filled))).toMatchObject({ neededBytes: predictMemory(filled, {}, arrow) });
  filled.dispose();
});

it.each(kinds)("gives the same bits across 2 GiB and at the end of the address space: %o", (kind) => {
  startWorkers(kind.threads);
  const solve = () => withFactor(A, kind, (F) => [F.solve(b), ...F.solveMany([b, b])]);
  const expected = solve();
  const needed = predictMemory(analysis, kind, A);
  for (const room of [2 ** 31 + needed / 2, 2 ** 31 - 2 ** 20, 3 * needed]) {
    withArena((arena) => {
      // No page of this block is touched.
      arena.allocate(heap.bytesAvailable - Math.floor(room));
      expect(solve()).toEqual(expected);
    });
  }
});

it("does not depend on what its memory held before", () => {
  for (const kind of kinds) {
    const solutions = [0, 255].map((byte) => {
      const bytes = 2 * predictMemory(analysis, kind, A);
      withArena((arena) => heap.u8(arena.allocate(bytes), bytes).fill(byte));
      return withFactor(A, kind, (F) => F.solve(b));
    });
    expect(solutions[1]).toEqual(solutions[0]);
  }
});
