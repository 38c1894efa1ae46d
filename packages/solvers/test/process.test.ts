// What only a whole process shows. These run the built packages.
import { expect, test } from "vitest";
import { runScript } from "../../../test/scripts";

const PRELUDE = `
const { createHash } = await import("node:crypto");
const { CsrMatrix, solve } = await import("@spal/solvers");
const { heap, startWorkers } = await import("@spal/kernels/wasm");
function gridSystem(side) {
  const n = side * side, m = n >> 2, G = { row: [], column: [], value: [] }, B = structuredClone(G);
  const add = (A, i, j, value) => { A.row.push(i); A.column.push(j); A.value.push(value); };
  for (let i = 0; i < n; i++) {
    add(G, i, i, 4.5 + Math.sin(i) / 4);
    for (const step of [1, side]) if (i >= step) { add(G, i, i - step, -1.3); add(G, i - step, i, -0.7); }
    if (i >> 2 < m) add(B, i, i >> 2, 1 + Math.cos(i) / 2);
  }
  const matrix = (A, columns) => CsrMatrix.fromTriplets({ rows: n, columns, ...A });
  return { G: matrix(G, n), B: matrix(B, m), f: new Float64Array(n).map((_, i) => Math.sin(3 * i)) };
}
function fingerprints(threads) {
  const system = gridSystem(200);
  return ["auto", "spalbb", "gmres", "bicgstab"].map((method) => {
    const { x, y, history } = solve(system, { method, threads, maxIterations: 150 });
    return createHash("sha256").update(x).update(y).update(history).digest("hex");
  });
}
const print = (value) => console.log(JSON.stringify(value));
`;

test("results have the same bits on 1, 2 and 3 threads, without shared memory, and without workers", () => {
  const [one, two, three] = runScript(`${PRELUDE}
    startWorkers(3);
    await new Promise((resolve) => setTimeout(resolve, 500));
    print([1, 2, 3].map(fingerprints));`);
  expect(two).toEqual(one);
  expect(three).toEqual(one);
  expect(runScript(`delete globalThis.SharedArrayBuffer; ${PRELUDE} print([heap.shared, fingerprints(2)]);`)).toEqual([
    false,
    one,
  ]);
  expect(runScript(`delete process.getBuiltinModule; ${PRELUDE} print(fingerprints(2));`)).toEqual(one);
});

test("ten thousand small solves leave memory flat", () => {
  const [early, late] = runScript(
    `${PRELUDE}
    const { getHeapCodeStatistics } = await import("node:v8");
    const system = gridSystem(4);
    print([1000, 9000].map((solves) => {
      for (let k = 0; k < solves; k++) solve(system, { method: ["auto", "spalbb", "gmres", "uzawa"][k % 4] });
      // The second collection waits for the buffers of the first to be freed. Optimised code grows, and is no leak.
      gc();
      gc();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      const code = getHeapCodeStatistics().code_and_metadata_size;
      return { inUse: heap.bytesInUse, size: heap.size, script: heapUsed - code + arrayBuffers };
    }));`,
    ["--expose-gc"],
  );
  expect([late.inUse, late.size]).toEqual([early.inUse, early.size]);
  expect(late.script - early.script).toBeLessThan(2 ** 20);
});

test("killing the workers in the middle of a solve ends in the right answer or an error, never in a hang", () => {
  const { workers, outcome, expected } = runScript(`${PRELUDE}
    const workers = [];
    process.on("worker", (worker) => workers.push(worker));
    startWorkers(2);
    await new Promise((resolve) => setTimeout(resolve, 500));
    const system = gridSystem(200);
    const run = (onIteration) => solve(system, { method: "spalbb", threads: 2, maxIterations: 100, onIteration }).residual;
    let outcome;
    try {
      outcome = run(({ iteration }) => iteration === 20 ? workers.map((worker) => worker.terminate()) : undefined);
    } catch (error) {
      outcome = error.name;
    }
    print({ workers: workers.length, outcome, expected: run() });`);
  expect(workers).toBe(1);
  expect([expected, "WorkerError"]).toContain(outcome);
});
