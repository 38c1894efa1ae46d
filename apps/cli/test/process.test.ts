// These run the built command, so they need a build.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, watch } from "node:fs";
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { beforeEach, expect, it } from "vitest";
import { BUILT, distance, readColumns, spawnSpal, useScratchFolder, writeSystem, Z } from "./helpers";

useScratchFolder();
beforeEach(writeSystem);

const start = (line) => spawn(process.execPath, [BUILT, ...line.split(" ")]);

it("exits with 0, and keeps progress and colour out of pipes", async () => {
  const { status, stdout, stderr } = spawnSpal("solve K.mtx --rhs b.mtx --tol 1e-13 --out z.npz");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/^K z = b\n/);
  expect(stdout).not.toContain("\x1b");
  expect(distance(await readVectorFile("z.npz"), Z)).toBeLessThan(1e-11);
});

it("exits with 1 and valid JSON when it does not converge", () => {
  const { status, stdout } = spawnSpal("solve K.mtx --method gmres --max-iterations 1 --json");
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ converged: false, reason: "iteration limit" });
});

it("exits with 2 and one line for bad input", () => {
  const expected = { status: 2, stdout: "", stderr: "spal: none.mtx: There is no such file.\n" };
  expect(spawnSpal("solve none.mtx --json")).toMatchObject(expected);
});

it("finishes quietly when its reader has left", async () => {
  const child = start("solve K.mtx --rhs b.mtx --tol 1e-13 --out z.txt");
  child.stdout.destroy();
  const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  expect({ status, errors }).toEqual({ status: 0, errors: [] });
  expect(distance(readColumns("z.txt")[0], Z)).toBeLessThan(1e-11);
});

it("leaves only whole files when it is interrupted while writing", async () => {
  const child = start("generate stokes-darcy --level 5 --nu 1 --out .");
  const watcher = watch(".");
  await once(watcher, "change");
  watcher.close();
  child.kill("SIGINT");
  await once(child, "exit");
  expect(readdirSync(".").sort()).toEqual(["K.mtx", "b.mtx", "rhs.mtx"]);
  expect((await readMatrixFile("K.mtx")).rows).toBe((await readVectorFile("rhs.mtx")).length);
});
