// The thread of solveAsync runs the built package, so these tests load that, with Node's own loader.
import { getEventListeners } from "node:events";
import { createRequire } from "node:module";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { saddleResidual } from "../../../test/linear-algebra";
import { assemble, gridSystem } from "../../../test/matrices";
import { runScript } from "../../../test/scripts";
import { METHODS } from "./support";

const built = createRequire(import.meta.url)("@spal/solvers");
const { CsrMatrix, InputError, MemoryError, innerGmres, solve, solveAsync } = built;

const withBuiltMatrices = (system) =>
  Object.fromEntries(Object.entries(system).map(([key, A]) => [key, A?.rowStart ? CsrMatrix.fromCsr(A) : A]));
const grid = (side, options) => withBuiltMatrices(gridSystem(side, options));
const untimed = ({ seconds: _, ...rest }) => rest;
const system = grid(12);
const [n, m] = [system.B.rows, system.B.columns];

function errorOf(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
  throw new Error("The call did not throw.");
}

describe("the result is that of solve", () => {
  test("for every method, over random systems", async () => {
    const inputs = [fc.constantFrom(...METHODS), fc.integer({ min: 4, max: 14 }), fc.integer({ min: 1, max: 999 })];
    const property = fc.asyncProperty(...inputs, async (method, side, seed) => {
      const random = grid(side, { seed });
      const options = { method, maxIterations: 3000 };
      const result = await solveAsync(random, options);
      expect(untimed(result)).toStrictEqual(untimed(solve(random, options)));
      if (result.converged) expect(saddleResidual(random, result)).toBeLessThanOrEqual(1e-8);
    });
    await fc.assert(property, { seed: 8, numRuns: 40 });
  });

  test.each([
    ["an assembled system", withBuiltMatrices(assemble(gridSystem(12))), {}],
    ["given multipliers", { ...withBuiltMatrices(assemble(gridSystem(12))), multipliers: { last: m } }, {}],
    ["the symmetric form with C", { ...system, C: CsrMatrix.identity(m).scale(-1), form: "symmetric" }, {}],
    ["plain arrays", { ...system, f: Array.from(system.f), g: undefined }, {}],
    ["a result as the guess", { ...system, initialGuess: solve(system, { method: "gmres", maxIterations: 5 }) }, {}],
    ["fields that solve does not read", { ...system, fields() {} }, {}],
    ["matrices and arrays as options", system, { method: "spalbb", omega: 1, Q: CsrMatrix.identity(m), delta: [0.4] }],
    ["a named preconditioner", system, { method: "spalbb", preconditioner: "incomplete-lu" }],
    ["a failure to converge", system, { method: "gmres", maxIterations: 3 }],
  ])("for %s", async (_, given, options) => {
    expect(untimed(await solveAsync(given, options))).toStrictEqual(untimed(solve(given, options)));
  });

  test("for more calls at once than there are threads", async () => {
    const systems = Array.from({ length: 9 }, (_, k) => grid(6, { seed: k + 1 }));
    const results = await Promise.all(systems.map((one) => solveAsync(one)));
    expect(results.map(untimed)).toStrictEqual(systems.map((one) => untimed(solve(one))));
  });
});

test("the input is neither changed nor detached, and may be overwritten as soon as the call returns", async () => {
  const f = new Float64Array(new SharedArrayBuffer(8 * (n + 3)), 24);
  f.set(system.f);
  const before = structuredClone(system);
  const promise = solveAsync({ ...system, f });
  f.fill(Number.NaN);
  expect((await promise).x).toEqual(solve(system).x);
  expect(structuredClone(system)).toEqual(before);
});

describe("errors", () => {
  test.each([
    ["no system", null, {}],
    ["an empty system", {}, {}],
    ["a field that was meant as another", { ...system, x0: system.f }, {}],
    ["a dense array for G", { ...system, G: [[1]] }, {}],
    ["a NaN", { ...system, f: Array.from(system.f).fill(Number.NaN, 5) }, {}],
    ["a short vector", { ...system, g: [1] }, {}],
    ["an unknown option", system, { tol: 1 }],
    ["null options", system, null],
    ["a bad number of threads", system, { threads: 0 }],
    ["too little memory", system, { method: "spal", omega: 1, memoryLimit: 64 }],
  ])("%s is refused as solve refuses it", async (name, given, options) => {
    const expected = errorOf(() => solve(given, options));
    const error = await solveAsync(given, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(name === "too little memory" ? MemoryError : InputError);
    expect({ ...error, message: error.message }).toStrictEqual({ ...expected, message: expected.message });
  });

  const operator = new (class {
    rows = n;
    columns = n;
    apply() {}
  })();
  test.each([
    ["G", { ...system, G: operator }, {}],
    ["onIteration", system, { onIteration() {} }],
    ["delta", system, { method: "spalbb", delta: () => 0.5 }],
    ["inner", system, { method: "inexact", inner: innerGmres() }],
    ["preconditioner", system, { method: "gmres", preconditioner: operator }],
  ])("code in %s cannot cross threads", async (argument, given, options) => {
    const error = await solveAsync(given, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ argument, message: expect.stringContaining("cannot send to another thread") });
  });

  test.each(["signal", "onProgress"])("a bad %s is named", async (argument) => {
    await expect(solveAsync(system, { [argument]: 1 })).rejects.toMatchObject({ name: "InputError", argument });
  });
});

test("progress events hold every step once, in order, before the result", async () => {
  const [steps, events] = [[], []];
  solve(system, { method: "spalbb", onIteration: ({ residual }) => steps.push(residual) });
  const result = await solveAsync(system, { method: "spalbb", onProgress: (event) => events.push(event) });
  expect(events.flatMap(({ residuals }) => [...residuals])).toEqual(steps);
  expect(events[0].iteration).toBe(1);
  expect(events.at(-1)).toMatchObject({ iteration: result.totalIterations, residual: steps.at(-1) });
});

describe("aborting", () => {
  test("a signal that is already aborted rejects with its reason", async () => {
    await expect(solveAsync(system, { signal: AbortSignal.abort("why") })).rejects.toBe("why");
  });

  test("no event follows the abort, and the next call works", async () => {
    const controller = new AbortController();
    let events = 0;
    const onProgress = () => controller.abort(void events++);
    const aborted = solveAsync(system, { method: "spalbb", signal: controller.signal, onProgress });
    await expect(aborted).rejects.toMatchObject({ name: "AbortError" });
    expect((await solveAsync(system)).converged).toBe(true);
    expect(events).toBe(1);
  });

  test("it ends the calls that share the signal, running or waiting, and no other", async () => {
    const controller = new AbortController();
    const calls = Array.from({ length: 6 }, () => solveAsync(system, { signal: controller.signal }));
    calls.push(solveAsync(system));
    controller.abort();
    const outcomes = (await Promise.allSettled(calls)).map(({ status }) => status);
    expect(outcomes).toEqual([...Array(6).fill("rejected"), "fulfilled"]);
  });

  test("an error from onProgress ends the solve", async () => {
    const onProgress = () => {
      throw new RangeError("Enough.");
    };
    await expect(solveAsync(system, { onProgress })).rejects.toThrow("Enough.");
  });

  test("a finished call leaves no listener on its signal", async () => {
    const { signal } = new AbortController();
    await solveAsync(system, { signal });
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});

describe("in a process of its own", () => {
  const PRELUDE = `
    const { CsrMatrix, solveAsync } = await import("@spal/solvers");
    const workers = [];
    process.on("worker", (worker) => workers.push(worker));
    const exit = (worker) => new Promise((resolve) => worker.once("exit", resolve));
    const tiny = { G: CsrMatrix.identity(2), B: CsrMatrix.fromDense([[1], [0]]), f: [1, 2] };
    const print = (value) => console.log(JSON.stringify(value));`;

  test("calls in a row share one thread, which lets the process end", () => {
    const script = `${PRELUDE}
      for (let k = 0; k < 20; k++) await solveAsync(tiny);
      process.on("exit", () => print([workers.length, workers[0].threadId > 0]));`;
    // The thread is still there at the exit, so the process did not wait for it to time out.
    expect(runScript(script)).toEqual([1, true]);
  });

  test("an abort ends the thread before the first step of a large factorization", () => {
    const script = `${PRELUDE}
      const side = 60, n = side ** 3, row = [], column = [], value = [];
      for (let i = 0; i < n; i++) for (const step of [0, 1, -1, side, -side, side ** 2, -(side ** 2)]) {
        if (i + step >= 0 && i + step < n) { row.push(i); column.push(i + step); value.push(step === 0 ? 7 : -1); }
      }
      const K = CsrMatrix.fromTriplets({ rows: n, columns: n, row, column, value });
      await solveAsync(tiny);
      let steps = 0;
      const options = { method: "spal", signal: AbortSignal.timeout(300), onProgress: () => steps++ };
      const { name } = await solveAsync({ K, b: new Float64Array(n).fill(1) }, options).catch((error) => error);
      print([name, steps, await exit(workers[0])]);`;
    expect(runScript(script)).toEqual(["TimeoutError", 0, 1]);
  });

  test("a thread that is killed gives a WorkerError, and the next call a new thread", () => {
    const script = `${PRELUDE}
      const killed = solveAsync(tiny).catch((error) => error.name);
      await new Promise((resolve) => process.nextTick(resolve));
      workers[0].terminate();
      print([await killed, (await solveAsync(tiny)).converged, workers.length]);`;
    expect(runScript(script)).toEqual(["WorkerError", true, 2]);
  });
});
