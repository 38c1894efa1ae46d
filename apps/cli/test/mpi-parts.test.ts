import { existsSync } from "node:fs";
import { readMatrixFile, readVectorFile, writeFile } from "@spal/io/node";
import { afterEach, describe, expect, test, vi } from "vitest";
import { bundle, describeWithMpi, mpirun } from "../../../packages/mpi/test/launch";
import { spal, sparseTimes, useScratchFolder } from "./helpers";

describeWithMpi("spal solve --problem cavity3d --mpi", () => {
  useScratchFolder();

  test("writes the solution in the problem's own order, and starts from it on other ranks", async () => {
    const main = bundle(new URL("./mpi-main.ts", import.meta.url));
    const problem = "cavity3d --level 3 --nu 0.1";
    const solve = async (ranks, flags) =>
      JSON.parse(
        (await mpirun(ranks, [main, ...`solve --problem ${problem} --mpi --json ${flags}`.split(" ")])).stdout,
      );
    await spal(`generate ${problem} --out .`);
    expect(await solve(3, "--out z.mtx")).toMatchObject({ converged: true, n: 2187, m: 125, ranks: 3 });
    const [K, b, z] = [await readMatrixFile("K.mtx"), await readVectorFile("rhs.mtx"), await readVectorFile("z.mtx")];
    expect(Math.hypot(...sparseTimes(K, z).map((entry, i) => entry - b[i]))).toBeLessThan(1e-8 * Math.hypot(...b));
    expect(await solve(2, "--initial-guess z.mtx --method gmres")).toMatchObject({
      converged: true,
      totalIterations: 0,
    });
  });
});

describeWithMpi("spal solve --multipliers FILE --mpi", () => {
  useScratchFolder();

  test("takes a list or a mask in parts, and names a fault as one process does", async () => {
    const main = bundle(new URL("./mpi-main.ts", import.meta.url));
    const solve = (file) => mpirun(2, [main, "solve", "K.mtx", "--mpi", "--json", "--multipliers", file]);
    await spal("generate cavity --level 3 --nu 0.1 --out .");
    const list = Array.from({ length: 24 }, (_, k) => 187 - k);
    await writeFile("list.mtx", list);
    await writeFile(
      "mask.npy",
      Array.from({ length: 187 }, (_, i) => Number(i >= 164)),
    );
    await writeFile("twice.npy", [...list, 187]);
    expect(JSON.parse((await solve("list.mtx")).stdout)).toMatchObject({ m: 24 });
    expect(JSON.parse((await solve("mask.npy")).stdout)).toMatchObject({ m: 23 });
    expect(await solve("twice.npy")).toMatchObject({ status: 2, stderr: expect.stringMatching(/187 is listed twice/) });
  });
});

describe("several processes without --mpi", () => {
  const line = "solve --problem cavity --level 2 --nu 1";
  useScratchFolder();
  afterEach(() => vi.unstubAllEnvs());

  test("are told so, and write no file unless each has its own system", async () => {
    vi.stubEnv("PMI_SIZE", "4");
    expect(await spal(line)).toMatchObject({ status: 0, stderr: expect.stringMatching(/4 processes.*Add --mpi/) });
    expect(await spal(`${line} --out z.txt`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/write z.txt/),
    });
    expect(existsSync("z.txt")).toBe(false);
    expect(await spal(`${line} --out z.txt --no-mpi`)).toMatchObject({ status: 0, stderr: "" });
  });

  test("are counted by mpirun before Slurm", async () => {
    vi.stubEnv("SLURM_STEP_NUM_TASKS", "8");
    vi.stubEnv("OMPI_COMM_WORLD_SIZE", "1");
    expect(await spal(`${line} --out z.txt`)).toMatchObject({ status: 0, stderr: "" });
  });
});
