// Signals, runs that gain nothing, and failures. Those with a signal run the built command, so they need a build.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { readVectorFile } from "@spal/io/node";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { silentProgress } from "../src/terminal/progress";
import * as help from "./helpers";

const { K, Z, distance, readColumns, spal, spalJson, times } = help;
const SOLVE = "solve K.mtx --rhs b.mtx";

help.useScratchFolder();
beforeEach(help.writeSystem);
afterEach(() => vi.restoreAllMocks());

describe("a signal", () => {
  /** An inner solver that takes one minimal-residual step at a time. In its third solve it says so, and goes on as told. */
  async function startStalling(then) {
    fs.writeFileSync(
      "stalling.mjs",
      `import { writeSync } from "node:fs";
      const nap = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
      export default { name: "stalling", bind({ space, M }) {
        const q = space.vector();
        let solves = 0;
        return { solve(task) {
          M.apply(task.r, q);
          const alpha = space.dot(task.r, q) / space.dot(q, q);
          task.d.set(task.r.view().map((entry) => alpha * entry));
          task.step();
          if (++solves === 3) {
            writeSync(2, "iterating");
            ${then}
          }
          return { steps: 1 };
        } };
      } };`,
    );
    const line = `${SOLVE} --method inexact --omega 1 --inner ./stalling.mjs --out z.mtx --json`;
    const child = spawn(process.execPath, [help.BUILT, ...line.split(" ")]);
    await once(child.stderr, "data");
    return child;
  }

  it.each(["SIGINT", "SIGTERM"])("%s ends the iteration with a summary and the best iterate", async (signal) => {
    const child = await startStalling("while (task.step()) nap(5);");
    child.kill(signal);
    const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, "exit")]);
    const summary = JSON.parse(output.join(""));
    expect(status).toBe(1);
    expect(summary).toMatchObject({
      converged: false,
      reason: "stopped",
      message: expect.stringMatching(/^Interrupted/),
    });
    expect(summary.residual).toBeLessThan(1);
    expect(distance(times(K, await readVectorFile("z.mtx")), times(K, Z))).toBeCloseTo(summary.residual, 12);
    expect(fs.readFileSync("z.mtx", "utf8")).toContain("% Not converged (stopped)");
  });

  it("ends the process at once the second time", async () => {
    const child = await startStalling("nap(Infinity);");
    const repeating = setInterval(() => child.kill("SIGINT"), 50);
    const [, signal] = await once(child, "exit");
    clearInterval(repeating);
    expect(signal).toBe("SIGINT");
    expect(fs.existsSync("z.mtx")).toBe(false);
  });
});

describe("an iterate that is no better than the start", () => {
  const IDLE = `${SOLVE} --method gmres --max-iterations 0 --out z.txt`;

  it("is written only where there is no file", async () => {
    expect(await spalJson(IDLE, 1)).toMatchObject({ out: "z.txt" });
    fs.writeFileSync("z.txt", "a day's work");
    const { out, kept } = await spalJson(IDLE, 1);
    expect({ out, kept }).toEqual({ out: undefined, kept: "z.txt" });
    expect((await spal(IDLE)).stdout).toMatch(/kept +z.txt as it was/);
    expect(fs.readFileSync("z.txt", "utf8")).toBe("a day's work");
  });

  it("in one of several columns sends them all to a new file", async () => {
    help.writeMatrix("S.mtx", [
      [2, 0],
      [0, 0],
    ]);
    help.writeColumns("many.mtx", [2, 0], [0, 1]);
    fs.writeFileSync("z.txt", "a day's work");
    const line = "solve S.mtx --rhs many.mtx --out z.txt";
    expect(await spalJson(line, 1)).toMatchObject({ out: "z.unfinished.txt", kept: "z.txt" });
    expect((await spalJson(line, 1)).out).toBe("z.unfinished-2.txt");
    expect(distance(readColumns("z.unfinished.txt")[0], [1, 0])).toBeLessThan(1e-8);
    expect(fs.readFileSync("z.txt", "utf8")).toBe("a day's work");
  });
});

describe("a failure that is not the input's fault prints an object", () => {
  async function failing(line, progress?) {
    const { status, stdout, stderr } = await spal(`${line} --json`, progress);
    expect(stderr).toMatch(/^spal: /);
    return { status, ...JSON.parse(stdout) };
  }

  it("for an internal error, which has its own status", async () => {
    const show = () => {
      throw new TypeError("a fault");
    };
    const result = await failing(SOLVE, { ...silentProgress, show });
    expect(result).toMatchObject({ status: 3, converged: false, reason: "internal error" });
    expect(result.message).toContain("TypeError: a fault");
  });

  it("for want of memory", async () => {
    const result = await failing(`${SOLVE} --method spal --omega 1 --memory-limit 10`);
    expect(result).toMatchObject({ status: 2, converged: false, reason: "out of memory" });
  });

  it("for a full disk, with the outcome of the solve", async () => {
    vi.spyOn(fs.promises, "writeFile").mockRejectedValue(
      Object.assign(new Error(), { code: "ENOSPC", syscall: "write" }),
    );
    const result = await failing(`${SOLVE} --out z.txt`);
    expect(result).toMatchObject({ status: 2, converged: true, error: "z.txt: The disk is full." });
    expect(result.out).toBeUndefined();
  });
});
