import { MemoryError } from "@spal/kernels";
import { heap, startWorkers, withArena } from "@spal/kernels/wasm";
import { beforeAll, expect, it, vi } from "vitest";
import { random, randomVector } from "../../../../test/random";
import { analyse, factor, predictMemory } from "../../src";
import { backwardError, fromEntries, gridMatrix, PRECISIONS, pairedMatrix, thrownBy, withFactor } from "./helpers";
import { plainBackend } from "./plain-backend";

beforeAll(() => startWorkers(3));

const KINDS = PRECISIONS.flatMap((precision) =>
  [false, true].flatMap((symmetric) => ["wasm", "plain"].map((name) => ({ precision, symmetric, name }))),
);
const bitsOf = (vector) => Buffer.from(vector.buffer).toString("base64");
const { Memory } = WebAssembly;
function createMemory(descriptor) {
  return new Memory(descriptor);
}
const nextTurn = () => new Promise((resolve) => setTimeout(resolve, 5));

it.each(KINDS)("gives the same bits across several memories as in one: %o", async ({ name, ...kind }) => {
  const A = pairedMatrix(18, 6, kind.symmetric, 1);
  const columns = [1, 2, 3].map((seed) => randomVector(A.rows, random(seed)));
  const backend = name === "wasm" ? name : plainBackend;
  const results = (threads, memorySize) =>
    withFactor(A, { ...kind, backend, threads, memorySize, pivotThreshold: 0.5 }, (F) => {
      const first = F.solve(columns[0]);
      F.refactor(A);
      return [first, ...F.solveMany(columns), ...F.solveManyTransposed(columns), F.pivots()].map(bitsOf);
    });
  const expected = results(1, undefined);
  for (const [threads, memorySize] of [
    [1, 2 ** 17],
    [3, 2 ** 18],
  ]) {
    await nextTurn();
    const made = vi.spyOn(WebAssembly, "Memory").mockImplementation(createMemory);
    const spread = results(threads, memorySize);
    expect(made.mock.calls.length).toBeGreaterThan(1);
    made.mockRestore();
    expect(spread).toEqual(expected);
  }
});

it("factors what does not fit in the heap, and says what has to fit when even that does not", () => {
  // A band has a large factor, small fronts and few operations.
  const [size, width] = [60_000, 100];
  const entries = Array.from({ length: size }, (_, i) => [
    [i, i, 4],
    ...[i - 1, i - width].filter((j) => j >= 0).map((j) => [i, j, 1]),
  ]);
  const A = fromEntries(size, entries.flat());
  const b = randomVector(size, random(1));
  const analysis = analyse(A, { ordering: "natural" });
  const whole = predictMemory(analysis, {}, A);
  const leaving = (bytes, work) =>
    withArena((arena) => {
      arena.allocate(heap.bytesAvailable - Math.floor(bytes));
      return work();
    });
  leaving(whole / 2, () => {
    const F = factor(A, analysis);
    expect(F.bytes).toBeGreaterThan(0.8 * whole);
    expect(backwardError(A, F.solve(b), b)).toBeLessThan(1e-15);
    F.dispose();
  });
  const refusal = leaving(whole / 20, () => thrownBy(() => factor(A, analysis)));
  expect(refusal).toBeInstanceOf(MemoryError);
  expect(refusal.message).toMatch(/unfinished fronts take .* one WebAssembly memory/);
  analysis.dispose();
});

it("reports its progress, and stops when told to, with nothing left behind", () => {
  const A = gridMatrix(60, 4, (i, j) => (i === j ? 25 : Math.sin(i + 2 * j)));
  const b = randomVector(A.rows, random(1));
  const analysis = analyse(A);
  const before = heap.bytesInUse;
  // A clock that runs fast makes every report due.
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 101));
  const fractions = [];
  factor(A, analysis, { threads: 1, onProgress: (fraction) => fractions.push(fraction) }).dispose();
  clock.mockRestore();
  expect(fractions.length).toBeGreaterThan(10);
  expect(fractions).toEqual(fractions.toSorted((p, q) => p - q));
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  expect(fractions[1]).toBeLessThan(0.1);
  expect(fractions.at(-2)).toBeGreaterThan(0.9);

  const stop = new Error("Enough.");
  const onProgress = (fraction) => {
    if (fraction > 0) throw stop;
  };
  for (const threads of [1, 3]) expect(thrownBy(() => factor(A, analysis, { threads, onProgress }))).toBe(stop);
  expect(heap.bytesInUse).toBe(before);
  const F = factor(A, analysis, { threads: 3 });
  expect(backwardError(A, F.solve(b), b)).toBeLessThan(1e-15);
  F.dispose();
  analysis.dispose();
});
