// The threads run the built package, so these tests load that, with Node's own loader.
import { getEventListeners } from "node:events";
import { createRequire } from "node:module";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { gridSystem } from "../../../test/matrices";
import { runScript } from "../../../test/scripts";

const { InputError, prepare, prepareAsync, solveAsync } = createRequire(import.meta.url)("@spal/solvers");

const grid = (side, seed) => structuredClone({ ...gridSystem(side, { wind: 0, seed }), form: "symmetric" });
const untimed = (value) => (Array.isArray(value) ? value.map(untimed) : value && { ...value, seconds: undefined });
const [system, larger] = [grid(5, 1), grid(6, 2)];

test("calls that are not awaited run in order, with the results and errors of a solver on this thread", async () => {
  const calls = [
    ["solve", system],
    ["solve", { f: [1] }],
    ["solve", { ...system, rhs: [1] }],
    ["inertia"],
    ["update", { H: 1 }],
    ["update", { G: new Matrix(gridSystem(6).G.toDense()), B: larger.B }],
    ["inertia"],
    ["solveMany", [larger, { ...larger, transpose: true }]],
    ["solveMany", [larger, { x0: 1 }]],
    ["redundantConstraints"],
    ["dispose"],
    ["dispose"],
    ["solve", larger],
  ];
  const outcomes = (solver) =>
    Promise.all(
      calls.map(async ([method, input]) => {
        try {
          return untimed(await solver[method](input));
        } catch (error) {
          return [error.constructor, error.message];
        }
      }),
    );
  const expected = await outcomes(prepare(system));
  expect(expected[0].converged).toBe(true);
  expect(await outcomes(await prepareAsync(system))).toStrictEqual(expected);
});

test("bad matrices and options reject, and each solve reports its own steps", async () => {
  await expect(prepareAsync({ K: [[1, 2]] })).rejects.toBeInstanceOf(InputError);
  await expect(prepareAsync(system, { tol: 1 })).rejects.toMatchObject({ argument: "tol" });
  const residuals = [];
  const solver = await prepareAsync(system, {
    method: "gmres",
    onProgress: (event) => residuals.push(...event.residuals),
  });
  const results = [await solver.solve(system), ...(await solver.solveMany([system, system]))];
  expect(residuals).toHaveLength(results.reduce((sum, result) => sum + result.totalIterations, 0));
  await solver[Symbol.asyncDispose]();
});

test("an abort ends the solver and every call on it, and one listener serves all who share the signal", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const solver = await prepareAsync(system, { signal });
  const calls = [solver.solve(system), solver.inertia()];
  for (let k = 0; k < 20; k++) calls.push(solveAsync(system, { signal }));
  expect(getEventListeners(signal, "abort")).toHaveLength(1);
  controller.abort("why");
  calls.push(solver.solve(system));
  expect((await Promise.allSettled(calls)).map(({ reason }) => reason)).toEqual(Array(23).fill("why"));
  await solver.dispose();
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

const PRELUDE = `
  const { prepareAsync, solveAsync } = await import("@spal/solvers");
  let threads = 0;
  process.on("worker", () => threads++);
  const tiny = { K: [[2]], b: [1] };
  const print = (value) => console.log(JSON.stringify(value));`;

test("calls made at once start one thread, and a call that never ends holds up no other", () => {
  const script = `${PRELUDE}
    const calls = [1, 2, 3, 4].map(() => solveAsync(tiny));
    await new Promise((resolve) => process.nextTick(resolve));
    const atFirst = threads;
    await Promise.all(calls);
    // GMRES(1) creeps towards a solution that is millions of steps away.
    const n = 20000, row = [], column = [], value = [];
    for (let i = 0; i < n; i++) for (const j of [i - 1, i, i + 1]) {
      if (j >= 0 && j < n) { row.push(i); column.push(j); value.push(i === j ? 2 : -1); }
    }
    const slow = { K: { rows: n, columns: n, row, column, value }, b: new Float64Array(n).fill(1) };
    const controller = new AbortController();
    const options = { method: "gmres", restart: 1, maxIterations: Infinity, threads: 1, signal: controller.signal };
    const endless = solveAsync(slow, options).then(({ reason }) => reason, ({ name }) => name);
    const { converged } = await solveAsync(tiny);
    controller.abort();
    print([atFirst, converged, await endless]);`;
  expect(runScript(script)).toEqual([1, true, "AbortError"]);
});

test("a solver that is disposed of or collected hands its thread on, and a live one lets the process end", () => {
  const script = `${PRELUDE}
    await (await prepareAsync(tiny)).dispose();
    let collected = false;
    const registry = new FinalizationRegistry(() => { collected = true; });
    await prepareAsync(tiny).then((solver) => registry.register(solver));
    const pause = () => new Promise((resolve) => setTimeout(resolve, 10));
    while (!collected) { await pause(); gc(); }
    // The thread holds the process for as long as it is disposing of the solver.
    await new Promise((resolve) => process.once("beforeExit", resolve));
    globalThis.live = await prepareAsync(tiny);
    print([threads, (await live.solve(tiny)).converged]);`;
  expect(runScript(script, ["--expose-gc"])).toEqual([1, true]);
});
