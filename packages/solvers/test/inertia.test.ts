import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, InputError, prepare } from "@spal/solvers";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { convectionDiffusion, gridSystem, shuffled, sparse } from "../../../test/matrices";
import { random } from "../../../test/random";

function ask(matrices, question, options = { method: "gmres" }) {
  const solver = prepare(matrices, options);
  try {
    return solver[question]();
  } finally {
    solver.dispose();
  }
}

/** The exact inertia of a symmetric matrix of integers, by fraction-free elimination in BigInts (Bareiss, 1968). */
function exactInertia(matrix) {
  let rows = matrix.map((row) => row.map(BigInt));
  const counts = { positive: 0, negative: 0, zero: 0 };
  for (let previous = 1n; rows.length > 0; ) {
    let p = rows.findIndex((row, i) => row[i] !== 0n);
    if (p < 0) {
      p = rows.findIndex((row) => row.some((entry) => entry !== 0n));
      if (p < 0) return { ...counts, zero: rows.length };
      // Adding row and column q to p is a congruence that gives a nonzero diagonal entry.
      const q = rows[p].findIndex((entry) => entry !== 0n);
      rows[p] = rows[p].map((entry, j) => entry + rows[q][j]);
      for (const row of rows) row[p] += row[q];
    }
    const [top, divisor] = [rows[p], previous];
    counts[top[p] > 0n === previous > 0n ? "positive" : "negative"]++;
    const reduce = (row) => row.map((entry, j) => (top[p] * entry - row[p] * top[j]) / divisor).toSpliced(p, 1);
    rows = rows.toSpliced(p, 1).map(reduce);
    previous = top[p];
  }
  return counts;
}

const exactRank = (R) => exactInertia(R.multiply(R.transpose()).toDense()).positive;
const range = (from, count) => Array.from({ length: count }, (_, k) => from + k);

/** Integer blocks. G is of the given kind, and some columns of B repeat or combine others. */
function randomBlocks(seed, n, m, kind) {
  const next = random(seed);
  const below = (count) => Math.floor(next() * count);
  const entry = () => (1 + below(3)) * (next() < 0.5 ? -1 : 1);
  const G = sparse(n, n, (add) => {
    for (let i = 0; i < n && kind !== "zero"; i++) {
      const [j, value] = [below(n), entry()];
      if (kind === "definite") add(i, i, 20);
      else if (kind === "indefinite") add(i, i, entry());
      if (i === j || (kind === "singular" && next() < 0.6)) continue;
      add(i, j, value);
      add(j, i, value);
    }
  });
  const columns = [];
  for (let j = 0; j < m; j++) {
    const [first, second, weight] = [columns[below(j)], columns[below(j)], below(3)];
    const fresh = range(0, n).map(() => (next() < 2.5 / n ? entry() : 0));
    columns.push(j > 0 && next() < 0.25 ? first.map((value, i) => value + weight * second[i]) : fresh);
  }
  return { G, B: CsrMatrix.fromDense({ rows: m, columns: n, value: columns.flat() }).transpose(), form: "symmetric" };
}

const join = ({ G, B, C }) =>
  CsrMatrix.fromBlocks([
    [G, B],
    [B.transpose(), C],
  ]);

/** The same matrix in other units and another order. */
function disguise(K, n, decades, next) {
  const units = range(0, K.rows).map(() => 10 ** (decades * (next() - 0.5)));
  const order = shuffled(K.rows, next);
  const multipliers = range(0, K.rows).filter((k) => order[k] >= n);
  return { K: K.scaleRows(units).transpose().scaleRows(units).submatrix(order, order), multipliers, order };
}

const kinds = fc.constantFrom("definite", "indefinite", "singular", "zero");
const cases = [fc.nat(), fc.integer({ min: 1, max: 30 }), fc.nat(20), kinds, fc.constantFrom(0, 6, 24)];
const RUNS = { seed: 4, numRuns: 150 };

test("the inertia is that of exact arithmetic, and is seldom uncertain", () => {
  let uncertain = 0;
  const property = fc.property(...cases, (seed, n, m, kind, decades) => {
    const blocks = randomBlocks(seed, n, m, kind);
    const { K } = disguise(join(blocks), n, decades, random(seed));
    const exact = exactInertia(join(blocks).toDense());
    // The default method has a factor to offer, and GMRES has none.
    for (const method of ["auto", "gmres"]) {
      const found = ask(decades > 0 ? { K } : blocks, "inertia", { method });
      if (found.uncertain) uncertain++;
      else expect(found).toStrictEqual(exact);
    }
  });
  fc.assert(property, RUNS);
  expect(uncertain).toBeLessThanOrEqual(RUNS.numRuns / 100);
});

test("the constraints that are not named have the exact rank of them all, and are independent", () => {
  let uncertain = 0;
  const property = fc.property(...cases, (seed, n, m, kind, decades) => {
    const blocks = randomBlocks(seed, n, m, kind);
    const { K, multipliers, order } = disguise(join(blocks), n, decades, random(seed));
    const found = ask(decades > 0 ? { K, multipliers } : blocks, "redundantConstraints");
    if (found.uncertain) uncertain++;
    else {
      const named = [...found.indices].map((index) => (decades > 0 ? order[index] - n : index));
      const kept = range(0, m).filter((j) => !named.includes(j));
      const R = blocks.B.transpose();
      expect([exactRank(R), exactRank(R.submatrix(kept, range(0, n))), kept.length]).toEqual(Array(3).fill(found.rank));
    }
  });
  fc.assert(property, RUNS);
  expect(uncertain).toBeLessThanOrEqual(RUNS.numRuns / 100);
});

describe("exact entries that are tiny are not taken for zero", () => {
  const { G, B } = gridSystem(6, { wind: 0 });
  test.each([1e-30, 1e-16, 1e16, 1e30])("G times %s", (factor) => {
    const found = ask({ G: G.scale(factor), B, form: "symmetric" }, "inertia");
    expect(found).toStrictEqual({ positive: 36, negative: 12, zero: 0 });
  });

  test("a late interior-point step is right or uncertain", () => {
    const property = fc.property(fc.nat(), fc.constantFrom(8, 16, 24, 32), (seed, decades) => {
      const next = random(seed);
      const blocks = randomBlocks(seed, 24, 10, "zero");
      const barrier = CsrMatrix.fromDiagonal(range(0, 24).map(() => 10 ** ((next() < 0.3 ? -0.5 : 0.5) * decades)));
      const found = ask({ ...blocks, G: barrier }, "inertia");
      const rank = exactRank(blocks.B.transpose());
      if (!found.uncertain) expect(found).toStrictEqual({ positive: 24, negative: rank, zero: 10 - rank });
    });
    fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 3 });
  });

  test.each([1e-4, 1e-7, 1e-10, 1e-12])("two constraints that differ by %s", (gap) => {
    const near = [
      [1, 1],
      [1, 1 + gap],
      [1, 1],
    ];
    const blocks = { G: CsrMatrix.identity(3), B: near, form: "symmetric" };
    const [inertia, redundant] = [ask(blocks, "inertia"), ask(blocks, "redundantConstraints")];
    expect(inertia.uncertain !== undefined || inertia.zero === 0).toBe(true);
    expect(redundant.uncertain !== undefined || redundant.rank === 2).toBe(true);
    if (gap >= 1e-4) expect([inertia.uncertain, redundant.uncertain]).toEqual([undefined, undefined]);
  });
});

describe("at a size that no dense factor serves", () => {
  const side = 40;
  const nodes = side * side;
  /** The incidence matrix of a grid, with a row for each edge. Its columns add up to zero. */
  const edges = range(0, nodes).flatMap((i) => [
    ...(i % side ? [[i, i - 1]] : []),
    ...(i >= side ? [[i, i - side]] : []),
  ]);
  const incidence = sparse(edges.length, nodes, (add) => {
    for (const [k, ends] of edges.entries()) for (const end of [0, 1]) add(k, ends[end], 2 * end - 1);
  });
  const n = edges.length;

  test.each([
    ["definite", CsrMatrix.identity(n), { positive: n, negative: nodes - 1, zero: 1 }],
    ["negative", CsrMatrix.identity(n).scale(-1), { positive: nodes - 1, negative: n, zero: 1 }],
    ["zero", CsrMatrix.zeros(n, n), { positive: nodes - 1, negative: nodes - 1, zero: n - nodes + 2 }],
  ])("a network with a %s G", (_, G, expected) => {
    expect(ask({ G, B: incidence, form: "symmetric" }, "inertia")).toStrictEqual(expected);
  });

  test("a shifted Laplacian has as many negative eigenvalues as the formula gives", () => {
    const waves = range(1, 50).map((k) => 2 - 2 * Math.cos((k * Math.PI) / 51));
    const negative = waves.flatMap((a) => waves.filter((b) => a + b < 2.5)).length;
    const found = ask({ K: convectionDiffusion(50, 0, -2.5) }, "inertia", {});
    expect(found).toStrictEqual({ positive: 2500 - negative, negative, zero: 0 });
  });

  test("of a network given twice, one copy and one node are redundant", () => {
    const B = CsrMatrix.fromBlocks([[incidence, incidence.scale(0.1)]]);
    const { indices, ...rest } = ask({ G: CsrMatrix.identity(n), B }, "redundantConstraints");
    expect(rest).toStrictEqual({ rank: nodes - 1 });
    expect(new Set(indices.map((j) => j % nodes)).size).toBe(nodes);
  });

  test("an unknown that is in every constraint makes them independent", () => {
    const B = CsrMatrix.fromBlocks([[incidence], [[Array(nodes).fill(1)]]]);
    const found = ask({ G: CsrMatrix.identity(n + 1), B }, "redundantConstraints");
    expect(found).toStrictEqual({ indices: new Int32Array(), rank: nodes });
  });
});

test("the answers follow an update, leave no memory behind, and do not depend on ω", () => {
  const { G, B, f } = gridSystem(5, { wind: 0 });
  const twice = CsrMatrix.fromBlocks([[B, B]]);
  for (const options of [{}, { method: "spal", omega: 10 }]) {
    const solver = prepare({ G, B, form: "symmetric" }, options);
    expect(solver.inertia()).toStrictEqual({ positive: 25, negative: 8, zero: 0 });
    solver.update({ G: G.scale(-1), B: twice });
    solver.redundantConstraints();
    const before = heap.bytesInUse;
    expect(solver.inertia()).toStrictEqual({ positive: 8, negative: 25, zero: 8 });
    expect(solver.redundantConstraints().rank).toBe(8);
    expect(heap.bytesInUse).toBe(before);
    solver.update({ G, B });
    expect(solver.solve({ f }).converged).toBe(true);
    solver.dispose();
  }
});

test.each([1, -1])(
  "a nonsingular K times %s needs no factor but that of the solve, even with rows on their own",
  (sign) => {
    const { G, B } = gridSystem(12, { wind: 0 });
    const K = CsrMatrix.fromBlocks([
      [join({ G, B }).scale(sign), null],
      [null, CsrMatrix.fromDiagonal([1, -1, 2])],
    ]);
    const solver = prepare({ K });
    const allocate = vi.spyOn(heap, "allocate");
    const [positive, negative] = sign > 0 ? [146, 49] : [50, 145];
    expect(solver.inertia()).toStrictEqual({ positive, negative, zero: 0 });
    expect(allocate.mock.calls.filter(([bytes]) => bytes > 16 * K.rows + 4096)).toEqual([]);
    allocate.mockRestore();
    solver.dispose();
  },
);

test("a row of C is part of its constraint", () => {
  const blocks = { G: [[1]], B: [[1, 1, 1]], C: CsrMatrix.fromDiagonal([0, 1, 0]) };
  expect(ask(blocks, "redundantConstraints").rank).toBe(2);
});

test.each([
  [gridSystem(4, { wind: 0 }), /give form: "symmetric"/],
  [{ ...gridSystem(4), form: "symmetric" }, /entries \(0, 1\) and \(1, 0\) differ/],
  [{ K: CsrMatrix.fromCsr({ rows: 2, columns: 2, rowStart: [0, 0, 1], column: [0], value: [1] }) }, /symmetric: true/],
  [{ K: { rows: 1, columns: 1, apply() {} }, multipliers: [] }, /not an operator/],
])("what has no inertia is refused: %#", (matrices, message) => {
  expect(() => ask(matrices, "inertia")).toThrow(InputError);
  expect(() => ask(matrices, "inertia", {})).toThrow(message);
});
