import { CsrMatrix, InputError } from "@spal/kernels";
import { copyToHeap, startWorkers, withArena } from "@spal/kernels/wasm";
import { describe, expect, test } from "vitest";
import { analyse } from "../../src/symbolic/analyse";
import { fromEntries, grid, randomPattern } from "./patterns";
import { checkedAnalysis, forEachEntry, trueFill } from "./reference";

const diagonal = (size) => Array.from({ length: size }, (_, i) => [i, i]);

describe.each(["minimum-degree", "minimum-fill", "nested-dissection"])("%s", (ordering) => {
  test("a 5-point grid fills less than George's dissection of a 9-point one, 31/4·n·log₂k", () => {
    const result = checkedAnalysis(grid(128, 128), { ordering });
    expect(result.ordering).toBe(ordering);
    expect(result.factorEntries).toBeLessThan(0.6 * (31 / 4) * 128 * 128 * 7);
  });

  test("isolated unknowns share a few small fronts", () => {
    const { largestFront, fronts } = checkedAnalysis(fromEntries(100_000, diagonal(100_000)), { ordering });
    expect(largestFront).toBeLessThanOrEqual(16);
    expect(fronts.length).toBeLessThan(100_000 / 4);
  });

  test("one dense row comes last and the factor stays linear", () => {
    const n = 100_000;
    const A = fromEntries(n, [...diagonal(n), ...diagonal(n).map(([i]) => [7, i])]);
    const { permutation, factorEntries } = checkedAnalysis(A, { ordering });
    expect(permutation[n - 1]).toBe(7);
    expect(factorEntries).toBeLessThan(10 * n);
  });

  test("a dense matrix is one front", () => {
    expect(checkedAnalysis(randomPattern(1, 300, 280), { ordering }).fronts.length).toBeLessThanOrEqual(2);
  });

  test("one triangle of a matrix is ordered as well as the whole", () => {
    const whole = grid(40, 40);
    const lower = [];
    forEachEntry(whole, (i, j) => i > j && lower.push([i, j]));
    const { flops } = checkedAnalysis(fromEntries(whole.rows, lower), { ordering });
    expect(flops).toBeLessThan(1.3 * checkedAnalysis(whole, { ordering }).flops);
  });
});

test.each(["minimum-degree", "minimum-fill"])("%s eliminates a tree without fill", (ordering) => {
  const A = fromEntries(
    500,
    diagonal(499).map(([i]) => [i + 1, Math.floor(i / 3)]),
  );
  const fill = trueFill(A, checkedAnalysis(A, { ordering }).permutation);
  expect(fill.reduce((sum, rows) => sum + rows.size, 0)).toBe(499);
});

test("a long chain is eliminated from both ends, with no fill", () => {
  const { fronts } = checkedAnalysis(grid(30_000), { ordering: "minimum-fill" });
  const parents = new Set(fronts.map(({ parent }) => parent));
  expect(fronts.filter((_, f) => !parents.has(f)).length).toBe(2);
  expect(fronts.filter(({ border }) => border.length > 1)).toEqual([]);
});

test("auto dissects a large cube, and neither a square nor a small cube", () => {
  const cube = grid(36, 36, 36);
  const chosen = checkedAnalysis(cube, {});
  expect(chosen.ordering).toBe("nested-dissection");
  expect(chosen.flops).toBeLessThan(0.6 * checkedAnalysis(cube, { ordering: "minimum-fill" }).flops);
  expect(checkedAnalysis(grid(200, 200), {}).ordering).toBe("minimum-fill");
  expect(checkedAnalysis(grid(8, 8, 8), {}).ordering).toBe("minimum-fill");
});

test("dissection gives the same order on any number of threads", async () => {
  startWorkers(3);
  await new Promise((resolve) => setTimeout(resolve, 300));
  const A = grid(24, 24, 24);
  const [one, ...more] = [1, 2, 3].map((threads) => checkedAnalysis(A, { ordering: "nested-dissection", threads }));
  for (const { permutation } of more) expect(permutation).toEqual(one.permutation);
});

test("a matrix on the heap is analysed like its original", () => {
  const A = randomPattern(5, 200, 3);
  const analysis = withArena((arena) => analyse(copyToHeap(A, arena), { multipliers: 40 }));
  expect(analysis.permutation()).toEqual(checkedAnalysis(A, { multipliers: 40 }).permutation);
  analysis.dispose();
});

test.each([
  [{ ordering: "metis" }, /ordering must be one of auto/],
  [{ ordering: null }, /ordering must be/],
  [{ ordering: [0, 1] }, /must have length 3/],
  [{ ordering: [0, 1, 3] }, /ordering\[2\] must be a 0-based index below 3/],
  [{ ordering: [0, 1.5, 2] }, /ordering\[1\]/],
  [{ ordering: [2, 0, 2] }, /ordering\[0\] and ordering\[2\] are both 2/],
  [{ multipliers: 4 }, /multipliers must be a whole number from 0 to 3/],
  [{ threads: 0 }, /threads must be/],
  [{ order: "natural" }, /Unknown option "order"/],
])("the options %j are refused", (options, message) => {
  const call = () => analyse(fromEntries(3, []), options);
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test("only a square matrix is accepted", () => {
  expect(() => analyse(CsrMatrix.fromDense([[1, 2]]))).toThrow(/must be square, but is 1×2/);
  expect(() => analyse([[1]])).toThrow(/must be a CsrMatrix/);
  expect(() => analyse(undefined)).toThrow(InputError);
});
