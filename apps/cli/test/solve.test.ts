import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { readVectorFile, writeFile } from "@spal/io/node";
import { CsrMatrix, spalbb } from "@spal/solvers";
import { beforeEach, describe, expect, it } from "vitest";
import * as help from "./helpers";

const { K, Z, distance, readColumns, refusal, spal, spalJson, times, writeColumns, writeMatrix } = help;
const sparse = (rows) => CsrMatrix.fromDense(rows);
const SOLVE = "solve K.mtx --rhs b.mtx";

help.useScratchFolder();
beforeEach(help.writeSystem);

describe("one matrix", () => {
  it("starts with the equation, and writes the solution in the input's order and signs", async () => {
    const { status, stdout } = await spal(`${SOLVE} --tol 1e-13 --out z.txt`);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^K z = b\n.*every:3, found by.*\nConverged\n/s);
    expect(distance(readColumns("z.txt")[0], Z)).toBeLessThan(1e-11);
  });

  it("prints the promised fields as JSON, with the residual of what it wrote", async () => {
    const result = await spalJson(`${SOLVE} --method gmres --restart 2 --tol 1e-3 --out z.txt`);
    expect(result).toMatchObject({ converged: true, reason: "converged", method: "gmres", n: 4, m: 2, out: "z.txt" });
    expect(Object.keys(result.seconds)).toEqual(["read", "setup", "solve"]);
    expect(result.totalIterations).toBeGreaterThan(result.outerIterations);
    expect(distance(times(K, readColumns("z.txt")[0]), times(K, Z)) / result.residual).toBeCloseTo(1, 6);
  });

  it("says that it uses K·1", async () => {
    expect((await spal("solve K.mtx --tol 1e-13 --out z.txt")).stdout).toContain("K·1, since no right-hand side");
    expect(distance(readColumns("z.txt")[0], Array(6).fill(1))).toBeLessThan(1e-11);
  });

  it("uses the right-hand side beside K and says so, unless another is given", async () => {
    await writeFile("data.mat", { K: sparse(K), rhs: times(K, Z), other: [1, 0, 0, 0, 0, 0] });
    expect((await spal("solve data.mat --tol 1e-13 --out z.txt")).stdout).toContain("data.mat:rhs (stored with K)");
    expect(distance(readColumns("z.txt")[0], Z)).toBeLessThan(1e-11);
    expect((await spalJson("solve data.mat:K --rhs data.mat:other")).rightHandSide).toBe("data.mat:other");
  });

  it.each(["mtx", "mtx.gz", "mat", "npy", "npz", "csv"])("writes the same bits to .%s as to text", async (ending) => {
    await spalJson(`${SOLVE} --out z.txt`);
    await spalJson(`${SOLVE} --out z.${ending}`);
    expect([...(await readVectorFile(`z.${ending}`))]).toEqual(readColumns("z.txt")[0]);
  });

  it("solves a matrix that is no saddle point", async () => {
    writeMatrix("A.mtx", [
      [2, 1],
      [1, 3],
    ]);
    expect(await spalJson("solve A.mtx")).toMatchObject({ converged: true, n: 2, m: 0 });
  });
});

describe("several right-hand sides", () => {
  it("share one factorization, one JSON object and one output", async () => {
    const solutions = [Z, Z.toReversed(), [1, 0, 0, 0, 0, 2]];
    writeColumns("many.mtx", ...solutions.map((z) => times(K, z)));
    const result = await spalJson("solve K.mtx --rhs many.mtx --tol 1e-13 --out z.txt");
    expect(result.columns).toHaveLength(3);
    expect(result.choices.factorizations).toBe(1);
    expect(distance(readColumns("z.txt").flat(), solutions.flat())).toBeLessThan(1e-11);
  });

  it("fail if one fails, and name its empty row counting from 1", async () => {
    writeMatrix("S.mtx", [
      [2, 1, 0],
      [1, 0, 0],
      [0, 0, 0],
    ]);
    writeColumns("many.mtx", [1, 2, 0], [1, 2, 3], [2, 1, 0]);
    const result = await spalJson("solve S.mtx --rhs many.mtx", 1);
    expect(result).toMatchObject({ converged: false, reason: "inconsistent" });
    expect(result.columns.map(({ converged }) => converged)).toEqual([true, false, true]);
    expect(result.message).toContain("Row 3 (counting from 1)");
    expect((await spal("solve S.mtx --rhs many.mtx")).stdout).toContain("Not converged for 1 of 3");
  });
});

describe("methods", () => {
  it.each([
    "--method spal --omega 0.01",
    "--method spal --omega auto --ordering natural --precision single --memory-limit 1.5G",
    "--method spalbb --step-rule minimal-gradient --Q q.mtx --norm P --beta 2",
    "--method inexact --inner bb2 --omega 0.5 --delta 0.1",
    "--method inexact --inner factorization --omega 0.01 --precision double --Q Q2.mtx",
    "--method uzawa --gamma 0.01 --rho 0.0125",
    "--method bicgstab --threads 1 --time-limit 100",
  ])("%s", async (flags) => {
    writeColumns("q.mtx", [1, 2]);
    writeMatrix("Q2.mtx", [
      [2, 1],
      [1, 2],
    ]);
    const result = await spalJson(`${SOLVE} ${flags} --out z.txt`);
    expect(result.method).toBe(flags.split(" ")[1]);
    expect(result.choices.Q === "given").toBe(flags.includes("--Q"));
    expect(distance(times(K, readColumns("z.txt")[0]), times(K, Z))).toBeLessThan(1e-8);
  });

  it("says why the default did not factor", async () => {
    const { status, stdout } = await spal(`${SOLVE} --memory-limit 10`);
    expect(status).toBe(0);
    expect(stdout).toMatch(/method +inexact.*preconditioner.*needs .* of memory/s);
  });

  it("runs SPALBB as published: unscaled, with Q = I and δ = 0.5", async () => {
    const result = await spalJson(`${SOLVE} --method spalbb --omega 0.1 --out z.txt`);
    const expected = spalbb({ K: sparse(K), b: times(K, Z) }, { omega: 0.1, delta: 0.5, Q: [1, 1] });
    expect(result.choices).toMatchObject({ omega: 0.1, Q: "identity", inner: "bb2" });
    expect(result.totalIterations).toBe(expected.totalIterations);
    expect(readColumns("z.txt")[0]).toEqual([...expected.z]);
  });

  it.each([
    ["--method spalbb --preconditioner diagonal", "bb2", "diagonal"],
    ["--method inexact --inner gmres --restart 3 --preconditioner incomplete-lu", "gmres", "incomplete-lu"],
    ["--method inexact --inner bicgstab --max-inner-steps 9 --preconditioner block-triangular", "bicgstab", "block"],
  ])("takes %s", async (flags, inner, preconditioner) => {
    const { choices } = await spalJson(`${SOLVE} ${flags} --tol 1e-12 --out z.txt`);
    expect(choices).toMatchObject({ inner, preconditioner: expect.stringContaining(preconditioner) });
    expect(distance(readColumns("z.txt")[0], Z)).toBeLessThan(1e-9);
  });

  it("writes the best iterate at a limit, and continues from it in place", async () => {
    const gmres = `${SOLVE} --method gmres --restart 2 --out z.txt`;
    const first = await spalJson(`${gmres} --max-iterations 2`, 1);
    expect(first).toMatchObject({ converged: false, reason: "iteration limit", totalIterations: 2 });
    const second = await spalJson(`${gmres} --max-iterations 2 --initial-guess z.txt`, 1);
    expect(second.residual).toBeLessThan(first.residual);
    expect((await spalJson(`${gmres} --time-limit 0`, 1)).reason).toBe("time limit");
  });
});

describe("--multipliers", () => {
  it.each([
    ["3\n6\n", "", "1-based indices"],
    ["2\n5\n", "--index-base 0", "0-based indices"],
    ["6, 3\n", "--index-base 1", "1-based indices"],
    ["0\n0\n1\n0\n0\n1\n", "", "the mask"],
  ])("reads %j and says how", async (text, flags, reading) => {
    writeFileSync("which.txt", text);
    const { stdout } = await spal(`${SOLVE} --multipliers which.txt ${flags}`);
    expect(stdout).toContain(`every:3, from ${reading} in which.txt`);
  });

  it.each([
    ["2\n5\n", /may start at 0 or at 1.*--index-base/],
    ["0\n6\n", /no unknown 6: counting from 0/],
    ["6\n6\n", /6 is listed twice/],
    ["6\n2.5\n", /2.5 is not a whole number/],
    ["0\n0\n1\n0\n", /mask needs .* 6 unknowns/],
  ])("refuses %j", async (text, message) => {
    writeFileSync("which.txt", text);
    expect(await refusal(`${SOLVE} --multipliers which.txt`)).toMatch(message);
  });

  it("gives the right answer for a poor choice", async () => {
    expect(await spalJson(`${SOLVE} --multipliers last:1 --tol 1e-13 --out z.txt`)).toMatchObject({ n: 5, m: 1 });
    expect(distance(readColumns("z.txt")[0], Z)).toBeLessThan(1e-11);
  });
});

describe("refusals", () => {
  it.each([
    ["--omega 1", /--omega does not apply to --method auto.*--method spal, inexact or spalbb/],
    ["--method spalbb --restart 20", /--restart does not apply to --method spalbb.*--method gmres/],
    ["--method inexact --memory-limit 1G", /--memory-limit .*inexact --inner factorization/],
    ["--method spalbb --beta 1", /--beta goes with --norm P/],
    ["--method spalbb --delta 1", /--delta.*below 1/],
    ["--method spalbb --omega 0,1", /--omega.*above 0, or auto/],
    ["--method spalbb --Q K.mtx", /Q must be 2 × 2/],
    ["--method spalbb --Q pressure-mass", /goes with --problem/],
    ["--multipliers last:7", /last:7 does not fit a matrix of order 6/],
    ["--multipliers 2", /last:M, every:K/],
    ["--method spal --omega 1 --memory-limit 10", /needs .* of memory/],
    ["--form skew", /--form goes with blocks/],
    ["--level 3", /--level goes with --problem/],
    ["--problem cavity", /only one of/],
    ["--metod gmres", /Did you mean --method/],
    ["--initial-guess none.txt", /none.txt: There is no such file/],
  ])("%s", async (flags, message) => {
    expect(await refusal(`${SOLVE} ${flags}`)).toMatch(message);
  });

  it("names the flag or the syntax that settles an ambiguous file", async () => {
    await writeFile("two.mat", { A: sparse(K), M: sparse(K) });
    expect(await refusal("solve two.mat")).toContain("two.mat:VARIABLE");
    await writeFile("sides.mat", { K: sparse(K), b: Z, rhs: Z });
    expect(await refusal("solve sides.mat")).toContain("--rhs sides.mat:VARIABLE");
    writeFileSync("three.txt", "1 1 2\n2 2 3\n1 2 1\n");
    expect(await refusal("solve three.txt")).toContain("--layout triplets");
    expect(await spalJson("solve three.txt --layout triplets")).toMatchObject({ n: 2, m: 0 });
  });

  it("points a rectangular matrix to the block form", async () => {
    expect(await refusal("solve b.mtx")).toMatch(/must be square, but is 6 × 1.*--B/);
  });

  it.each(["none/z.mtx", "z.xlsx", "z.vtu"])("checks --out %s before reading anything", async (out) => {
    expect(await refusal(`solve missing.mtx --out ${out}`)).not.toContain("missing.mtx");
    expect(existsSync(out)).toBe(false);
  });

  it("never replaces an input, under any name", async () => {
    const before = readFileSync("b.mtx");
    symlinkSync("b.mtx", "link.mtx");
    for (const out of ["./b.mtx", "link.mtx"]) expect(await refusal(`${SOLVE} --out ${out}`)).toContain("replace");
    expect(readFileSync("b.mtx")).toEqual(before);
  });
});
