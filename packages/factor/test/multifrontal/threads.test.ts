import { CsrMatrix } from "@spal/kernels";
import { heap, startWorkers, withArena } from "@spal/kernels/wasm";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { random, randomVector } from "../../../../test/random";
import { MemoryPlan } from "../../src/multifrontal/memory-plan";
import { numeric } from "../../src/multifrontal/module";
import { readOptions } from "../../src/multifrontal/options";
import { analyse } from "../../src/symbolic/analyse";
import { backwardError, dominantMatrix, EPSILON, gridMatrix, PRECISIONS, pairedMatrix, withFactor } from "./helpers";

beforeAll(() => startWorkers(3));

const bitsOf = (vector) => Buffer.from(vector.buffer).toString("base64");

/** Runs `work`, but keeps the calling thread out of a team kernel until workers have claimed all of its tasks. */
function withLateCaller(name, scheduleArgument, sweeps, work) {
  const kernel = numeric.kernels[name];
  const { call } = kernel;
  let claimed = false;
  const late = vi.spyOn(kernel, "call").mockImplementation((...args) => {
    // A Schedule's first word is its count, and its fourth is the cursor.
    const words = heap.i32(args[scheduleArgument], 4);
    const deadline = Date.now() + 60_000;
    while (!claimed && Date.now() < deadline) claimed = Atomics.load(words, 3) >= sweeps * words[0];
    call(...args);
  });
  try {
    const result = work();
    expect(claimed).toBe(true);
    return result;
  } finally {
    late.mockRestore();
  }
}

const convection = (symmetric) =>
  gridMatrix(70, 3, (i, j) => (i === j ? 15 : Math.sin(i + j + (symmetric || i < j ? 0 : 1))));

// This comes first: once it has passed, the workers are known to be running.
it("gives the same bits when workers do all that they can", () => {
  const A = convection(false);
  const b = randomVector(A.rows, random(5));
  const solveOn = (threads) => bitsOf(withFactor(A, { threads }, (F) => F.solve(b)));
  const expected = solveOn(1);
  expect(withLateCaller("factorTree", 3, 1, () => solveOn(3))).toBe(expected);
  expect(withLateCaller("solveTree", 2, 2, () => solveOn(3))).toBe(expected);
});

describe.each(PRECISIONS.flatMap((precision) => [false, true].map((symmetric) => ({ precision, symmetric }))))(
  "$precision precision, symmetric $symmetric",
  (kind) => {
    it.each([
      ["a grid", () => convection(kind.symmetric)],
      ["a grid that needs pivoting", () => pairedMatrix(30, 6, kind.symmetric, 1)],
      ["a random pattern with a dense root", () => dominantMatrix(1500, 3, kind.symmetric, random(2))],
    ])("gives the same bits on 1, 2 and 3 threads for %s", (_, make) => {
      const A = make();
      const columns = [1, 2, 3].map((seed) => randomVector(A.rows, random(seed)));
      const [alone, ...shared] = [1, 2, 3].map((threads) =>
        withFactor(A, { ...kind, threads, pivotThreshold: 0.5 }, (F) => {
          const first = F.solve(columns[0]);
          F.refactor(A);
          return { negativePivots: F.negativePivots, solutions: [first, ...F.solveMany(columns)] };
        }),
      );
      expect(backwardError(A, alone.solutions[0], columns[0])).toBeLessThan(20 * EPSILON[kind.precision]);
      expect(bitsOf(alone.solutions[1])).toBe(bitsOf(alone.solutions[0]));
      for (const other of shared) {
        expect(other.negativePivots).toBe(alone.negativePivots);
        expect(other.solutions.map(bitsOf)).toEqual(alone.solutions.map(bitsOf));
      }
    });
  },
);

it("keeps a chain of small fronts on the calling thread", () => {
  const size = 50_000;
  const range = Array.from({ length: size }, (_, i) => i);
  const A = CsrMatrix.fromTriplets({
    rows: size,
    columns: size,
    row: [...range, ...range.slice(1)],
    column: [...range, ...range.slice(0, -1)],
    value: [...range.map(() => 3), ...range.slice(1).map(() => -1)],
  });
  const teamsOf = (ordering) => {
    const analysis = analyse(A, { ordering });
    const settings = readOptions({ threads: 3 }, size);
    const plan = withArena((arena) => new MemoryPlan(analysis, settings, arena));
    analysis.dispose();
    return [plan.factorization.team, plan.solve.team];
  };
  expect(teamsOf("natural")).toEqual([1, 1]);
  expect(teamsOf("nested-dissection")).toEqual([3, 3]);
});
