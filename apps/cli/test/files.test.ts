// Files that were once read as another system, and workspaces in which something was passed over.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { writeFile } from "@spal/io/node";
import { CsrMatrix } from "@spal/solvers";
import { beforeEach, describe, expect, it } from "vitest";
import { petsc } from "../../../packages/io/test/support";
import { progressLine } from "../src/terminal/progress";
import * as help from "./helpers";

const { K, Z, distance, readColumns, refusal, spal, spalJson, times } = help;
const sparse = (rows) => CsrMatrix.fromDense(rows);
const counting = (length) => Array.from({ length }, (_, i) => i + 1);
const report = async (line) => (await spal(line)).stdout.replace(/\s+/g, " ");

async function expectSolution(line, z) {
  const result = await spalJson(`solve ${line} --tol 1e-13 --out z.txt`);
  expect(distance(readColumns("z.txt")[0], z)).toBeLessThan(1e-11);
  return result;
}

help.useScratchFolder();

describe("text", () => {
  beforeEach(() => cpSync(new URL("cases", import.meta.url), ".", { recursive: true }));

  it.each([
    ["column-first-headings.csv --rhs b.mtx", /\(column, row, value\)/],
    ["first-line-dropped.m --rhs b.mtx", /38 triplets/],
    ["fortran-trailing-x.rua", /^$/],
    ["freefem.txt --rhs b.mtx", /FreeFem/],
    ["hypre-ij.00000 --rhs b.mtx", /hypre/],
    ["json-matrix.txt --rhs b.mtx", /sparse matrix/],
    ["pandas-numbered-header.csv --rhs b.mtx", /Skipped line 1, which numbers the columns/],
    ["pandas-tsv.tsv --rhs b.mtx", /Skipped the column/],
    ["parenthesised-entries.txt --rhs b.mtx", /indices from 0/],
    ["petsc-ascii.m --rhs b.mtx", /indices from 1/],
    ["K.mtx --rhs index-column-as-rhs.txt", /Skipped the column.*one vector/],
    ["K.mtx --rhs pandas-numbered-header-vector.csv", /Skipped line 1/],
  ])("%s", async (line, note) => {
    const { notes, columns } = await expectSolution(line, counting(12));
    expect(notes.join()).toMatch(note);
    expect(columns).toHaveLength(1);
  });

  it("a skew array with its diagonal", async () => {
    help.writeColumns("rhs.mtx", [20, 31, 18, -34]);
    await expectSolution("skew-array-with-diagonal.mtx --rhs rhs.mtx", counting(4));
  });

  it("a dense B of three columns is left to --layout", async () => {
    const line = "solve --G G.csv --B B.csv --f f.csv --out z.txt";
    expect(await refusal(line)).toMatch(/B.csv.*--layout dense/s);
    expect(await spalJson(`${line} --layout dense`)).toMatchObject({ n: 8, m: 3 });
    expect(distance(readColumns("z.txt")[0].slice(0, 2), [0.964544, -1.884491])).toBeLessThan(1e-6);
  });

  it("names the flags for a header and for row labels, and obeys them", async () => {
    writeFileSync("A.csv", "0,1,2\n1,0,3\n1,1,4\n0,0,5\n2,2,1");
    writeFileSync("sides.txt", "0 9\n1 11\n2 3");
    const line = "A.csv --rhs sides.txt";
    expect(await refusal(`solve ${line}`)).toContain("--header yes");
    expect(await refusal(`solve ${line} --header no`)).toContain("--row-labels yes");
    await expectSolution(`${line} --header no --row-labels yes`, counting(3));
  });

  it("tells how a text was read in the report, in an inspection and with a refusal", async () => {
    const note = "Skipped line 1, which numbers the columns. Read 38 triplets";
    for (const command of ["solve", "inspect"])
      expect(await report(`${command} pandas-numbered-header.csv`)).toContain(note);
    expect(await refusal("solve pandas-numbered-header.csv --rhs f.csv")).toContain(note);
  });

  it("refuses a matrix whose rows are nearly all empty", async () => {
    expect(await refusal("solve nearly-empty-matrix.mtx")).toContain("16,777,214 rows are empty");
    expect(await report("inspect nearly-empty-matrix.mtx")).toContain("rows are empty");
  });

  it("shows how far the reading has come", async () => {
    writeFileSync("long.mtx", readFileSync("K.mtx", "utf8") + "% padding\n".repeat(100_000));
    let [shown, clock] = ["", 0];
    await spal(
      "solve long.mtx",
      progressLine(
        (text) => (shown += text),
        () => 80,
        () => (clock += 1000),
      ),
    );
    expect(shown).toMatch(/Reading long.mtx: 26%.*Reading long.mtx: 100%/s);
  });

  it("takes - for standard input and output, but does not replace what it is fed from", () => {
    const run = (line, options) =>
      spawnSync(process.execPath, [help.BUILT, ...line.split(" ")], { encoding: "utf8", ...options });
    const { status, stdout, stderr } = run("solve - --rhs b.mtx --tol 1e-13 --out -", {
      input: gzipSync(readFileSync("K.mtx")),
      encoding: undefined,
    });
    expect(status).toBe(0);
    expect(distance(String(stdout).trim().split("\n").map(Number), counting(12))).toBeLessThan(1e-11);
    expect(String(stderr)).toMatch(/standard input.*Converged/s);
    expect(run("solve - --out K.mtx", { stdio: [openSync("K.mtx", "r")] }).stderr).toContain("replace");
  });

  it("has one standard output", async () => {
    expect(await refusal("solve K.mtx --out - --json")).toContain("both need standard output");
  });

  it("refuses a pickled K and a b of the wrong length by name", async () => {
    expect(await refusal("solve pickled-matrix-skipped.npz")).toMatch(/K is a pickled.*save_npz/);
    expect(await refusal("solve stored-rhs-ignored.mat --out z.txt")).toMatch(/b \(11 × 1\).*needs 12.*--rhs ones/);
    expect(existsSync("z.txt")).toBe(false);
    const { notes } = await expectSolution("stored-rhs-ignored.mat --rhs ones", Array(12).fill(1));
    expect(notes).toEqual(["stored-rhs-ignored.mat: Passed over b (11 × 1)."]);
  });
});

describe("a workspace", () => {
  const b = times(K, Z);
  const blocks = { G: CsrMatrix.identity(3), B: sparse([[1], [0], [0]]) };

  it.each([
    [{ K: sparse(K), f: b }, "w.mat:f", Z],
    [{ K: sparse(K), f: b.slice(0, 4), g: b.slice(4) }, "(w.mat:f, w.mat:g)", Z],
    [{ ...blocks, b: [5, 2, 3, -1] }, "w.mat:b", counting(4)],
    [{ ...blocks, g: [-1] }, "(0, w.mat:g)", [1, 0, 0, -1]],
  ])("has its right-hand side found: %#", async (variables, source, z) => {
    await writeFile("w.mat", variables);
    expect(await expectSolution("w.mat", z)).toMatchObject({ rightHandSide: source, notes: [] });
  });

  it.each([
    [{ K: sparse(K), f: [1, 2] }, /f \(2 × 1\) seems/],
    [{ K: sparse(K), f: b, g: [1, 2] }, /f \(6 × 1\) or g .*--rhs w.mat:f/],
    [{ K: sparse(K), load_case: b }, /--rhs w.mat:load_case/],
    [{ ...blocks, b: [1, 2, 3] }, /b \(3 × 1\) seems/],
    [{ ...blocks, b: [1, 2, 3], g: [1] }, /b \(3 × 1\) seems/],
    [{ ...blocks, f: [1, 2] }, /f \(2 × 1\) seems/],
    [{ ...blocks, f: [1, 2], g: [1] }, /w.mat:f: A vector of length 3/],
  ])("is refused if K·1 would stand in for what was meant: %#", async (variables, message) => {
    await writeFile("w.mat", variables);
    expect(await refusal("solve w.mat")).toMatch(message);
  });

  it("has what was passed over named", async () => {
    await writeFile("w.mat", { K: sparse(K), u: Z, g: [9.81] });
    const text = await report("solve w.mat");
    expect(text).toContain("K·1, since no variable is called b, rhs or f");
    expect(text).toContain("Passed over u (6 × 1), g (1 × 1).");
  });

  it("of PETSc may have its vector first", async () => {
    const [matrix, vector] = [
      petsc([
        [1211216, 2, 2, 2, 1, 1, 0, 1],
        [2, 4],
      ]),
      petsc([
        [1211214, 2],
        [2, 8],
      ]),
    ];
    writeFileSync("system", Buffer.concat([vector, matrix]));
    expect((await expectSolution("system", [1, 2])).rightHandSide).toBe("system:Vec1");
    writeFileSync("system", Buffer.concat([vector, matrix, vector]));
    expect(await refusal("solve system")).toMatch(/Vec1.*Vec2.*--rhs system:VARIABLE/);
  });
});
