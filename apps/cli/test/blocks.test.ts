import { writeFile } from "@spal/io/node";
import { CsrMatrix } from "@spal/solvers";
import fc from "fast-check";
import { expect, it } from "vitest";
import * as help from "./helpers";

const { distance, readColumns, refusal, spal, spalJson, times, transpose, writeColumns, writeMatrix } = help;

help.useScratchFolder();

const matrix = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

it("solves the equation that it prints, for every shape, form and way to give the right-hand side", async () => {
  const cases = fc.record({
    n: fc.integer({ min: 2, max: 5 }),
    m: fc.integer({ min: 1, max: 5 }),
    transposed: fc.boolean(),
    form: fc.constantFrom(undefined, "skew", "symmetric"),
    withC: fc.boolean(),
    rhs: fc.constantFrom("", "--rhs stacked.mtx", "--f f.mtx --g lower.mtx"),
  });
  const property = fc.asyncProperty(cases, async ({ n, m, transposed, form, withC, rhs }) => {
    fc.pre(n !== m || (form !== undefined && transposed === (form === "symmetric")));
    const skew = form === undefined ? !transposed : form === "skew";
    const G = matrix(n, n, (i, j) => (i === j ? 9 : Math.sin(i + 2 * j)));
    const B = matrix(n, m, (i, j) => (i === j ? 3 : Math.cos(3 * i + j)));
    const C = matrix(m, m, (i, j) => (withC && i === j ? (skew ? 1 : -1) : 0));
    const K = [
      ...G.map((row, i) => [...row, ...B[i]]),
      ...transpose(B).map((row, i) => [...row.map((value) => (skew ? -value : value)), ...C[i]]),
    ];
    const b = times(
      K,
      K.map((_, i) => (rhs ? i - 2.5 : 1)),
    );
    writeMatrix("G.mtx", G);
    writeMatrix("B.mtx", transposed ? transpose(B) : B);
    writeMatrix("C.mtx", C);
    writeColumns("stacked.mtx", b);
    writeColumns("f.mtx", b.slice(0, n));
    writeColumns("lower.mtx", b.slice(n));
    const flags = `${withC ? "--C C.mtx" : ""} ${form ? `--form ${form}` : ""} ${rhs}`;
    const { status, stdout } = await spal(`solve --G G.mtx --B B.mtx ${flags} --tol 1e-11 --out z.txt`);
    const [upper, lower] = transposed ? ["Bᵀ", "B"] : ["B", "Bᵀ"];
    expect(stdout.split("\n")[0]).toBe(`[G ${upper}; ${skew ? "−" : ""}${lower} ${withC ? "C" : 0}] (x, y) = (f, g)`);
    expect(status).toBe(0);
    expect(distance(times(K, readColumns("z.txt")[0]), b)).toBeLessThan(1e-11);
  });
  await fc.assert(property, { seed: 5, numRuns: 80 });
});

it("needs --form for a square B, and takes a missing f as zero", async () => {
  writeMatrix("G.mtx", [[2]]);
  writeMatrix("B.mtx", [[1]]);
  writeColumns("lower.mtx", [3]);
  const line = "solve --G G.mtx --B B.mtx --g lower.mtx --tol 1e-14 --out z.txt";
  expect(await refusal(line)).toMatch(/B is square.*--form skew.*--form symmetric/);
  await spalJson(`${line} --form skew`);
  expect(distance(readColumns("z.txt")[0], [-3, 6])).toBeLessThan(1e-13);
  await spalJson(`${line} --form symmetric`);
  expect(distance(readColumns("z.txt")[0], [3, -6])).toBeLessThan(1e-13);
});

it("takes variables by their names, with several columns", async () => {
  const columns = (...vectors) => vectors.map((vector) => Float64Array.from(vector));
  await writeFile("w.mat", {
    G: CsrMatrix.identity(3),
    B: CsrMatrix.fromDense([[1], [0], [0]]),
    f: columns([5, 2, 3], [1, 1, 1]),
    g: columns([-1], [0]),
  });
  for (const line of ["w.mat", "--G w.mat --B w.mat", "--G w.mat:G --B w.mat:B --f w.mat --g w.mat"]) {
    expect((await spalJson(`solve ${line} --tol 1e-14 --out z.txt`)).rightHandSide).toBe("(w.mat:f, w.mat:g)");
    expect(distance(readColumns("z.txt").flat(), [1, 2, 3, 4, 0, 1, 1, 1])).toBeLessThan(1e-13);
  }
});

it.each([
  ["--G G.mtx", /both --G and --B/],
  ["--G B.mtx --B B.mtx", /B.mtx: G must be square/],
  ["--G G.mtx --B one.mtx", /one.mtx: B must have 2 rows or 2 columns/],
  ["--G G.mtx --B B.mtx --C G.mtx", /G.mtx: C must be 1 × 1/],
  ["--G G.mtx --B B.mtx --rhs B.mtx", /length 3 is needed/],
  ["--G G.mtx --B B.mtx --rhs B.mtx --f B.mtx", /either stacked/],
  ["--G G.mtx --B B.mtx --f G.mtx --g one.mtx", /f has 2 columns, but g has 1/],
  ["--G G.mtx --B B.mtx --multipliers last:1", /--multipliers goes with a whole matrix/],
])("refuses %s", async (flags, message) => {
  writeMatrix(
    "G.mtx",
    matrix(2, 2, (i, j) => Number(i === j)),
  );
  writeMatrix("B.mtx", [[1], [1]]);
  writeMatrix("one.mtx", [[1]]);
  expect(await refusal(`solve ${flags}`)).toMatch(message);
});
