import { writeFile } from "@spal/io/node";
import { CsrMatrix } from "@spal/solvers";
import { expect, it } from "vitest";
import { drawPattern } from "../src/inspect/picture";
import { K, refusal, spal, spalJson, useScratchFolder, writeMatrix } from "./helpers";

useScratchFolder();

const withMultiplierRows = (change) =>
  K.map((row, i) => (i % 3 === 2 ? row.map((value, j) => change(value, i, j)) : row));

it.each([
  ["symmetric", (value) => value],
  ["skew", (value) => -value],
  ["neither", (value) => 2 * value],
])("finds %s coupling at any scale", async (coupling, change) => {
  for (const scale of [1, 1e-18, 1e18]) {
    writeMatrix(
      "K.mtx",
      withMultiplierRows(change).map((row) => row.map((value) => scale * value)),
    );
    expect(await spalJson("inspect K.mtx")).toMatchObject({
      matrix: { rows: 6, entries: 14, longestRow: 3, magnitudes: { most: 5 * scale } },
      split: { n: 4, m: 2, multipliers: "every:3" },
      structure: { coupling, symmetric: false, symmetricPattern: true, G: { symmetric: false }, C: { nonzeros: 0 } },
    });
  }
});

it("describes C, and predicts the memory of a factorization that then fits", async () => {
  writeMatrix(
    "K.mtx",
    withMultiplierRows((value, i, j) => (i === j ? -0.25 : value)),
  );
  const { factor } = await spalJson("inspect K.mtx");
  const { stdout } = await spal("inspect K.mtx");
  expect(stdout).toMatch(/C +diagonal, 2 nonzeros of magnitude 0.25\n +on the diagonal: all negative/);
  const { choices } = await spalJson(`solve K.mtx --precision double --memory-limit ${factor.bytes.double}`);
  expect(choices).toMatchObject({ ordering: factor.ordering, symmetric: factor.symmetric });
});

it("describes a rectangular matrix, with its empty lines counted from 1", async () => {
  writeMatrix("B.mtx", [
    [1, 0, -8],
    [0, 0, 0],
  ]);
  const { matrix, split, picture } = await spalJson("inspect B.mtx");
  expect(matrix).toMatchObject({ emptyRows: { count: 1, first: [2] }, columnMaxima: { least: 1, most: 8 } });
  expect(split).toBeUndefined();
  expect(picture).toEqual(["┌───────┐", "│ + · − │", "│ · · · │", "└───────┘"]);
  expect((await spal("inspect B.mtx")).stdout).toContain("1 column: 2 (counting from 1)");
});

it("describes a zero matrix", async () => {
  await writeFile("zero.mtx", CsrMatrix.zeros(3, 3));
  expect((await spal("inspect zero.mtx")).stdout).toContain("all zero");
});

it("lists a workspace, and inspects the variable that is named", async () => {
  await writeFile("w.mat", { A: CsrMatrix.fromDense(K), M: CsrMatrix.identity(4), b: [1, 2, 3, 4, 5, 6] });
  const { status, stdout } = await spal("inspect w.mat");
  expect(status).toBe(0);
  expect(stdout).toMatch(/A +6 × 6 +sparse.*M +4 × 4.*w.mat:VARIABLE/s);
  expect(await spalJson("inspect w.mat:A")).toMatchObject({ matrix: { source: "w.mat:A" }, rightHandSide: "b" });
  expect(await refusal("inspect w.mat:Z")).toContain('no variable "Z"');
});

it("draws a large diagonal as a diagonal", () => {
  const lines = drawPattern(CsrMatrix.identity(7200)).slice(1, -1);
  expect(lines).toEqual(Array.from({ length: 18 }, (_, k) => `│${"⠀".repeat(2 * k)}⠑⢄${"⠀".repeat(34 - 2 * k)}│`));
});
