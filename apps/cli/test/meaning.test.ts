// Flags that change which system is solved, and what the report says of the solution's accuracy.
import { CsrMatrix, solve } from "@spal/solvers";
import { beforeEach, describe, expect, it } from "vitest";
import * as help from "./helpers";

const { K, Z, distance, readColumns, refusal, spal, spalJson, times, transpose, writeColumns, writeMatrix } = help;
const part = (rows, [top, bottom], [left, right]) => rows.slice(top, bottom).map((row) => row.slice(left, right));
const lowerTriangle = (rows) => rows.map((row, i) => row.map((value, j) => (j <= i ? value : 0)));

async function expectSolution(line, z) {
  const result = await spalJson(`solve ${line} --out z.txt`);
  expect(distance(readColumns("z.txt").flat(), z)).toBeLessThan(1e-7);
  return result;
}

function writeBlocks(rows) {
  writeMatrix("G.mtx", part(rows, [0, 3], [0, 3]));
  writeMatrix("B.mtx", part(rows, [0, 3], [3, 5]));
  writeMatrix("C.mtx", part(rows, [3, 5], [3, 5]));
}

help.useScratchFolder();
beforeEach(help.writeSystem);

it("with no flags, gives the bits of the library with no options", async () => {
  const { choices } = await spalJson("solve K.mtx --rhs b.mtx --out z.txt");
  const expected = solve({ K: CsrMatrix.fromDense(K), b: times(K, Z) });
  expect(readColumns("z.txt")[0]).toEqual([...expected.z]);
  expect(expected.choices).toMatchObject(choices);
});

describe("--transpose", () => {
  it("solves for one or several right-hand sides, or for Kᵀ·1", async () => {
    const solutions = [Z, Z.toReversed()];
    writeColumns("many.mtx", ...solutions.map((z) => times(transpose(K), z)));
    expect((await expectSolution("K.mtx --rhs many.mtx --transpose", solutions.flat())).equation).toBe("Kᵀ z = b");
    expect((await expectSolution("K.mtx --transpose --method gmres", Array(6).fill(1))).rightHandSide).toBe("Kᵀ·1");
  });

  it("takes blocks", async () => {
    const skew = [
      [4, 1, 0, 1, 0],
      [-2, 3, 0, 2, 1],
      [0, 1, 5, 0, 3],
      [-1, -2, 0, 1, 0.5],
      [0, -1, -3, 0, 2],
    ];
    const z = Z.slice(0, 5);
    writeBlocks(skew);
    writeColumns("rhs.mtx", times(transpose(skew), z));
    const line = "--G G.mtx --B B.mtx --C C.mtx --transpose";
    expect((await expectSolution(`${line} --rhs rhs.mtx`, z)).equation).toBe("[G B; −Bᵀ C]ᵀ (x, y) = (f, g)");
    await expectSolution(line, Array(5).fill(1));
  });
});

describe("--symmetric", () => {
  const S = [
    [4, 1, 0, 1, 0],
    [1, 3, 2, 2, 1],
    [0, 2, 5, 0, 3],
    [1, 2, 0, -1, 0.5],
    [0, 1, 3, 0.5, -2],
  ];
  const z = Z.slice(0, 5);
  beforeEach(() => writeColumns("rhs.mtx", times(S, z)));

  it("mirrors a triangle, which without it gets a warning", async () => {
    writeMatrix("L.mtx", lowerTriangle(S));
    expect((await spal("solve L.mtx --rhs rhs.mtx")).stdout).toMatch(/Warning: .*--symmetric/s);
    expect((await expectSolution("L.mtx --rhs rhs.mtx --symmetric", z)).warnings).toEqual([]);
    await expectSolution("L.mtx --symmetric", Array(5).fill(1));
    expect((await spalJson("inspect L.mtx --symmetric")).matrix.entries).toBe(S.flat().filter(Boolean).length);
  });

  it("mirrors G and C, and leaves the form to --form", async () => {
    writeBlocks(S.map((row, i) => row.map((value, j) => (j >= i ? value : 0))));
    const line = "--G G.mtx --B B.mtx --C C.mtx --rhs rhs.mtx --symmetric";
    expect(await refusal(`solve ${line}`)).toContain("--form symmetric");
    await expectSolution(`${line} --form symmetric`, z);
  });

  it("refuses a matrix that is neither a triangle nor symmetric", async () => {
    expect(await refusal("solve K.mtx --symmetric")).toMatch(/K.mtx: --symmetric mirrors one triangle/);
  });
});

describe("accuracy", () => {
  it("is told in digits that the solution has", async () => {
    const { trustedDigits, errorEstimate, backwardError } = await spalJson("solve K.mtx --rhs b.mtx --out z.txt");
    expect(trustedDigits).toBeGreaterThan(7);
    expect(errorEstimate).toBeLessThanOrEqual(10 ** -trustedDigits);
    expect(backwardError).toBeLessThan(1e-8);
    expect(distance(readColumns("z.txt")[0], Z)).toBeLessThan(10 * 10 ** -trustedDigits);
    expect((await spal("solve K.mtx --rhs b.mtx")).stdout).toContain(`trust ${trustedDigits} digits`);
    expect((await spal("solve K.mtx --method gmres")).stdout).toContain("not estimated");
  });

  it("names the rows that contradict each other, counting from 1", async () => {
    writeMatrix("S.mtx", [
      [2, 0, 1, 1],
      [0, 3, 1, 1],
      [1, 1, 0, 0],
      [1, 1, 0, 0],
    ]);
    writeColumns("rhs.mtx", [1, 1, 1, 2]);
    const { contradictingRows, message } = await spalJson("solve S.mtx --rhs rhs.mtx", 1);
    expect(contradictingRows.toSorted()).toEqual([3, 4]);
    expect(message).toContain(`Rows ${contradictingRows.join(", ")} (counting from 1)`);
    expect((await spal("solve S.mtx --rhs rhs.mtx")).stdout).toMatch(/conflict +2 rows: [34], [34]/);
  });
});
