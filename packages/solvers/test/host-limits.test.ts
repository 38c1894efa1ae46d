import { spawnSync } from "node:child_process";
import { solve } from "@spal/solvers";
import { afterEach, expect, test, vi } from "vitest";
import { boxFlow } from "./flows";
import { expectSolved } from "./support";

afterEach(() => void vi.restoreAllMocks());

test("a host with little free memory gets an iteration, and is told why", () => {
  const fs = process.getBuiltinModule("node:fs");
  const { readFileSync } = fs;
  vi.spyOn(fs, "readFileSync").mockImplementation((path, ...rest) =>
    path === "/proc/meminfo" ? "MemAvailable: 16000 kB\n" : readFileSync(path, ...rest),
  );
  const system = boxFlow(18, 3);
  const result = solve(system);
  expectSolved(system, result);
  expect(result.method).toBe("inexact");
  expect(result.choices.note).toMatch(/the machine, or its container, has free/);
});

// This runs the built library, so it needs a build.
test.skipIf(process.platform !== "linux")(
  "under ulimit -v it names the cause, and the remedy that it names works",
  () => {
    const program = `
    import { CsrMatrix, solve } from "${new URL("../dist/index.js", import.meta.url)}";
    try {
      console.log(solve({ K: CsrMatrix.fromDense([[2, 1], [1, 0]]), b: [3, 1] }).z.map(Math.round).join());
    } catch (error) {
      console.log(error.name, error.message);
    }`;
    const run = (NODE_OPTIONS) =>
      spawnSync("sh", ["-c", 'ulimit -v 8000000 && exec "$0" --input-type=module', process.execPath], {
        input: program,
        env: { NODE_OPTIONS },
        encoding: "utf8",
      }).stdout;
    const refusal = run("");
    expect(refusal).toMatch(/^MemoryError .*\(ulimit -v\)/);
    expect(run(refusal.match(/NODE_OPTIONS=([\w-]+)/)[1])).toBe("1,1\n");
  },
);
