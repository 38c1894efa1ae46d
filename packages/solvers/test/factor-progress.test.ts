// The clock of these tests stands still, unless a test moves it.
import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, factorization, prepare, solve } from "@spal/solvers";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { boxFlow } from "./flows";
import { expectSolved } from "./support";

const system = boxFlow(40, 2);
const FACTORING = [
  {},
  { method: "spal", omega: 1e-6 },
  { method: "uzawa" },
  { method: "inexact", inner: factorization() },
];
let now = 0;

beforeEach(() => void vi.spyOn(performance, "now").mockImplementation(() => now));
afterEach(() => void vi.restoreAllMocks());

test("tells how far a factorization has come, and how long the rest will take", () => {
  vi.spyOn(performance, "now").mockImplementation(() => (now += 101));
  const seen = [];
  expectSolved(system, solve(system, { threads: 1, onFactorProgress: (progress) => seen.push(progress) }));
  expect(seen[0]).toEqual({ fraction: 0, seconds: 0, secondsLeft: undefined });
  expect(seen.at(-1)).toMatchObject({ fraction: 1, secondsLeft: 0 });
  const { fraction, seconds, secondsLeft } = seen.find((progress) => progress.fraction > 0.4);
  expect(fraction).toBeLessThan(1);
  expect(seconds / (seconds + secondsLeft)).toBeCloseTo(fraction, 12);
});

test.each(FACTORING)("the time limit ends a factorization, and leaves no memory behind: %o", (options) => {
  solve(system, options);
  const before = heap.bytesInUse;
  let done = 0;
  const onFactorProgress = ({ fraction }) => {
    done = fraction;
    now += 600;
  };
  vi.spyOn(performance, "now").mockImplementation(() => (now += 101));
  const result = solve(system, { ...options, threads: 1, timeLimit: 3, onFactorProgress });
  expect(result).toMatchObject({ converged: false, reason: "time limit", totalIterations: 0, residual: 1 });
  expect(done > 0 && done < 1).toBe(true);
  if (options.method === undefined) expect(result.message).toContain(`was ${Math.floor(100 * done)}% done`);
  expect(heap.bytesInUse).toBe(before);
});

test("the factor with pivoting reports its progress too, and can be stopped", () => {
  const hilbert = Array.from({ length: 14 }, (_, i) => Array.from({ length: 14 }, (_, j) => 1 / (i + j + 1)));
  const hard = { K: CsrMatrix.fromDense(hilbert), b: hilbert.map((_, i) => (-1) ** i) };
  let started = 0;
  const count = ({ fraction }) => {
    if (fraction === 0) started++;
  };
  const { choices } = solve(hard, { onFactorProgress: count });
  expect(choices.inner).toBe("pivoted factorization");
  expect(started).toBeGreaterThan(choices.factorizations);
  let left = started;
  expect(solve(hard, { onFactorProgress: ({ fraction }) => fraction > 0 || --left > 0 }).reason).toBe("stopped");
});

test("a factor that is finished gets its steps, although the time is up", () => {
  const onFactorProgress = ({ fraction }) => {
    if (fraction === 1) now += 5000;
  };
  expectSolved(system, solve(system, { timeLimit: 1, onFactorProgress }));
});

test.each(FACTORING)("a prepared solver whose factorization was stopped makes it anew: %o", (options) => {
  let goOn = false;
  const { f, g, ...matrices } = system;
  const solver = prepare(matrices, { ...options, onFactorProgress: () => goOn });
  expect(solver.solve({ f, g })).toMatchObject({ converged: false, reason: "stopped" });
  goOn = true;
  expectSolved(system, solver.solve({ f, g }));
  solver.dispose();
});
