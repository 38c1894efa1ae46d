import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { bundle, describeWithMpi, mpirun } from "../../../packages/mpi/test/launch";
import { readColumns, spal, sparseTimes, useScratchFolder, writeColumns } from "./helpers";

describeWithMpi("spal solve --mpi", () => {
  let main = "";
  const solve = (ranks, line, options) => mpirun(ranks, [main, "solve", "--mpi", ...line.split(" ")], options);

  useScratchFolder();
  beforeAll(() => {
    main = bundle(new URL("./mpi-main.ts", import.meta.url));
  });
  beforeEach(() => spal("generate cavity --level 3 --nu 0.1 --out ."));

  async function expectRefusal(line, message) {
    const before = readdirSync(".");
    const { status, stdout, stderr } = await solve(2, `${line} --json --out z.txt`);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr.match(/^spal: .*/gm)).toEqual([expect.stringMatching(message)]);
    expect(readdirSync(".")).toEqual(before);
  }

  test("prints one object and writes one file, for several right-hand sides", async () => {
    const K = await readMatrixFile("K.mtx");
    const sides = [[...(await readVectorFile("rhs.mtx"))], sparseTimes(K, new Array(K.rows).fill(2))];
    writeColumns("b.mtx", ...sides);
    const { status, stdout } = await solve(4, "K.mtx --rhs b.mtx --json --out z.txt");
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ converged: true, ranks: 4, n: 162, m: 25, method: "inexact" });
    for (const [k, z] of readColumns("z.txt").entries()) {
      const r = sparseTimes(K, z).map((entry, i) => entry - sides[k][i]);
      expect(Math.hypot(...r) / Math.hypot(...sides[k])).toBeLessThan(1e-8);
    }
    expect(readdirSync(".").sort()).toEqual(["K.mtx", "b.mtx", "rhs.mtx", "z.txt"]);
  });

  test("reports a run that did not converge once, and continues it", async () => {
    const { status, stdout } = await solve(2, "K.mtx --method spalbb --max-iterations 5 --out z.mtx");
    expect(status).toBe(1);
    expect(stdout.match(/Not converged: iteration limit|2 MPI ranks/g)).toHaveLength(2);
    expect((await solve(2, "K.mtx --initial-guess z.mtx --out z.mtx --overlap 1")).status).toBe(0);
  });

  test("refuses a NaN in a file", async () => {
    writeFileSync("K.mtx", readFileSync("K.mtx", "utf8").replace(/\S+\s*$/, "NaN\n"));
    await expectRefusal("K.mtx", /K\.mtx, line \d+/);
  });

  test("refuses a fault that only one rank sees", async () => {
    writeFileSync("K.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1\n2 2 1e308\n2 2 1e308\n");
    await expectRefusal("K.mtx", /On rank 1: K\.mtx.*overflows/);
  });

  test("refuses a method that needs the whole matrix", () => expectRefusal("K.mtx --method spal", /whole matrix/));

  test("ends when a rank is killed, and writes nothing", async () => {
    mkdirSync("pids");
    let victim = 0;
    const onOutput = (text) => {
      if (victim > 0 || !text.includes("MPI ranks")) return;
      victim = Number(readFileSync("pids/1", "utf8"));
      process.kill(victim, "SIGKILL");
    };
    const endless = "K.mtx --method spalbb --omega 1e6 --tol 0 --max-iterations 1000000000 --out z.txt";
    const { status } = await solve(2, endless, { env: { PID_FOLDER: "pids" }, onOutput });
    expect(status).toBe(128 + 9);
    expect(readdirSync(".").sort()).toEqual(["K.mtx", "pids", "rhs.mtx"]);
  });
});
