import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { bundle, describeWithMpi, mpirun } from "../../../packages/mpi/test/launch";
import {
  distance,
  readColumns,
  spal,
  sparseTimes,
  times,
  transpose,
  useScratchFolder,
  writeColumns,
  writeMatrix,
} from "./helpers";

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
    expect(stdout.match(/Not converged: iteration limit|2 MPI ranks|by zero diagonal/g)).toHaveLength(3);
    expect((await solve(2, "K.mtx --initial-guess z.mtx --out z.mtx --overlap 1")).status).toBe(0);
  });

  const G = [
    [4, -1, 0],
    [-2, 3, 1],
    [0, 1, 0],
  ];
  const B = [
    [1, 0],
    [-1, 2],
    [3, 1],
  ];
  const C = [
    [0.5, 0],
    [0, 0],
  ];
  const z = [1, -2, 3, -4, 5];

  test.each([
    { ranks: 2, flags: "--B B.mtx --rhs b.mtx", sign: -1, equation: "[G B; −Bᵀ 0]" },
    { ranks: 3, flags: "--B Bt.mtx --C C.mtx --f f.mtx --g g.mtx", sign: 1, equation: "[G Bᵀ; B C]" },
    { ranks: 6, flags: "--B Bt.mtx --C C.mtx --form skew --rhs b.mtx", sign: -1, equation: "[G Bᵀ; −B C]" },
  ])("takes the blocks of $equation on $ranks ranks", async ({ ranks, flags, sign, equation }) => {
    for (const [name, block] of Object.entries({ G, B, Bt: transpose(B), C })) writeMatrix(`${name}.mtx`, block);
    const corner = flags.includes("--C") ? C : C.map(() => [0, 0]);
    const lower = transpose(B).map((row, j) => [...row.map((entry) => sign * entry), ...corner[j]]);
    const b = times([...G.map((row, i) => [...row, ...B[i]]), ...lower], z);
    for (const [name, part] of Object.entries({ b, f: b.slice(0, 3), g: b.slice(3) }))
      writeColumns(`${name}.mtx`, part);
    const { status, stdout } = await solve(ranks, `--G G.mtx ${flags} --tol 1e-12 --json --out z.txt`);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ n: 3, m: 2, equation: `${equation} (x, y) = (f, g)` });
    expect(distance(readColumns("z.txt")[0], z)).toBeLessThan(1e-9);
  });

  test("describes blocks as one process does, and takes K·1 for them", async () => {
    for (const [name, block] of Object.entries({ G, B: transpose(B), C })) writeMatrix(`${name}.mtx`, block);
    const line = "--G G.mtx --B B.mtx --C C.mtx --out z.txt";
    const head = ({ stdout }) => stdout.replace(/ +/g, " ").split("\n").slice(0, 5);
    expect(head(await spal(`solve ${line}`))).toEqual(head(await solve(2, line)));
    expect(distance(readColumns("z.txt")[0], [1, 1, 1, 1, 1])).toBeLessThan(1e-6);
  });

  test("refuses blocks that do not fit, and a format that every rank would hold whole", async () => {
    writeMatrix("B.mtx", B);
    await expectRefusal("--G K.mtx --B B.mtx", /B\.mtx: B must have 187 rows/);
    await spal("generate cavity --level 3 --nu 0.1 --out blocks.mat");
    await expectRefusal("blocks.mat", /blocks\.mat: With --mpi.*Matrix Market coordinate/);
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
