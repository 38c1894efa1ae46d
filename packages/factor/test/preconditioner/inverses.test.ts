import {
  blockTriangularInverse,
  estimatePivots,
  incompleteLuInverse,
  multigridInverse,
  storeMatrix,
} from "@spal/factor";
import { CsrMatrix, InputError } from "@spal/kernels";
import { copyToHeap, heap, startWorkers, withArena } from "@spal/kernels/wasm";
import { describe, expect, test } from "vitest";
import { kept } from "../../../../test/kept";
import { denseSolve, difference, norm, relativeError, times } from "../../../../test/linear-algebra";
import { assemble, convectionDiffusion, gridSystem, shuffled, sparse } from "../../../../test/matrices";
import { random, randomVector } from "../../../../test/random";
import { repeated } from "./helpers";

/** The factor by which the last of several steps e ← e − PAe shrinks a random error. */
function contraction(A, P, steps = 6) {
  let error = randomVector(A.rows, random(1)).map((entry) => 1 + entry);
  let factor = 1;
  for (let step = 0; step < steps; step++) {
    const next = Float64Array.from(difference(error, P.solve(A.apply(error))));
    factor = norm(next) / norm(error);
    error = next;
  }
  return factor;
}

/** The product LU of the textbook ILU(0), on the nonzeros of A and its diagonal. */
function denseIncompleteProduct(A) {
  const F = A.toDense();
  const inPattern = F.map((row, i) => row.map((entry, j) => entry !== 0 || i === j));
  F.forEach((row, i) => {
    for (let k = 0; k < i; k++) {
      row[k] /= F[k][k];
      for (let j = k + 1; j < row.length; j++) if (inPattern[i][j]) row[j] -= row[k] * F[k][j];
    }
  });
  const L = CsrMatrix.fromDense(F.map((row, i) => row.map((entry, j) => (j < i ? entry : Number(i === j)))));
  return L.multiply(CsrMatrix.fromDense(F.map((row, i) => row.map((entry, j) => (j < i ? 0 : entry)))));
}

describe("incomplete LU", () => {
  test.each([1, 2, 3, 4, 5])("is the textbook one on a random saddle-point matrix, seed %i", (seed) => {
    const system = gridSystem(4 + seed, { seed, wind: seed / 6 });
    const { K, b } = assemble(system);
    const found = kept(incompleteLuInverse(K, { multipliers: system.B.columns })).solve(b);
    expect(relativeError(times(denseIncompleteProduct(K), found), b)).toBeLessThan(1e-5);
  });

  test("adds the shift to the diagonal", () => {
    const A = convectionDiffusion(6, 0.4);
    const shift = randomVector(36, random(2)).map(Math.abs);
    const b = randomVector(36, random(3));
    const LU = denseIncompleteProduct(A.add(CsrMatrix.fromDiagonal(shift)));
    expect(relativeError(times(LU, kept(incompleteLuInverse(A, { shift })).solve(b)), b)).toBeLessThan(1e-5);
  });

  test("stays stable where the plain factors blow up", () => {
    const A = convectionDiffusion(60, 6);
    const b = new Float64Array(A.rows).fill(1);
    expect(norm(times(A, kept(incompleteLuInverse(A)).solve(b))) / norm(b)).toBeLessThan(100);
  });

  test("sees every copy of a repeated block, which is stored once", () => {
    const A = repeated(convectionDiffusion(5, 0.3), 3, (i, c) => 3 * i + c);
    const b = randomVector(A.rows, random(3));
    expect(relativeError(times(denseIncompleteProduct(A), kept(incompleteLuInverse(A)).solve(b)), b)).toBeLessThan(
      1e-5,
    );
  });

  test("converges when a random numbering makes every block of rows touch every other", () => {
    const order = shuffled(250 * 250, random(4));
    const A = convectionDiffusion(250, 0.3, 2).submatrix(order, order);
    expect(contraction(A, kept(incompleteLuInverse(A)))).toBeLessThan(0.4);
  });
});

describe("multigrid", () => {
  test.each([0, 0.3, 0.9])("contracts at a rate that does not depend on the grid, with wind %d", (wind) => {
    for (const side of [30, 120]) {
      const A = convectionDiffusion(side, wind);
      expect(contraction(A, kept(multigridInverse(A, { coarsestSize: 40 })))).toBeLessThan(0.6);
    }
  });

  test("does not diverge where convection dominates, or for a negative matrix", () => {
    for (const A of [convectionDiffusion(60, 2.5), convectionDiffusion(60, 0.2).scale(-1)]) {
      expect(contraction(A, kept(multigridInverse(A, { coarsestSize: 40 })))).toBeLessThan(0.95);
    }
  });

  test("solves the identity rows of boundary conditions exactly, at any scale of the others", () => {
    const A = CsrMatrix.fromBlocks([
      [CsrMatrix.identity(7), null],
      [null, convectionDiffusion(40).scale(1e-30)],
    ]);
    const P = kept(multigridInverse(A, { coarsestSize: 40 }));
    expect(contraction(A, P)).toBeLessThan(0.6);
    expect(relativeError(P.solve(new Float64Array(A.rows).fill(3)).subarray(0, 7), Array(7).fill(3))).toBeLessThan(
      1e-6,
    );
  });

  describe.each([2, 3, 4])("%i copies of a matrix", (copies) => {
    const A = convectionDiffusion(31, 0.3);
    test.each([
      ["in turn", (i, c) => c * A.rows + i],
      ["interleaved", (i, c) => copies * i + c],
    ])("%s are stored once, and each is solved as if alone", (_, place) => {
      const [one, all] = [A, repeated(A, copies, place)].map((M) => kept(multigridInverse(M, { coarsestSize: 40 })));
      const b = randomVector(copies * A.rows, random(5));
      const part = (v, c) => Float64Array.from({ length: A.rows }, (_, i) => v[place(i, c)]);
      for (let c = 0; c < copies; c++) {
        expect(relativeError(part(all.solve(b), c), one.solve(part(b, c)))).toBeLessThan(1e-5);
      }
      expect(all.bytes).toBeLessThan(1.4 * one.bytes);
    });
  });

  test.each([
    ["a dense factor", convectionDiffusion(15, 0.3)],
    ["a sparse factor", convectionDiffusion(20, 0.3)],
    [
      "an exchange of rows",
      CsrMatrix.fromDense([
        [1e-5, 1, 0],
        [1, 1, 1],
        [0, 1, -1],
      ]),
    ],
  ])("solves a small matrix exactly, with %s", (_, A) => {
    const b = randomVector(A.rows, random(7));
    expect(relativeError(times(A, kept(multigridInverse(A)).solve(b)), b)).toBeLessThan(1e-5);
  });

  test("does not take blocks that differ in one entry, or in their shift, for copies", () => {
    const twice = repeated(convectionDiffusion(6, 0.3), 2, (i, c) => 36 * c + i);
    const shift = new Float64Array(72).fill(1, 71);
    const changed = twice.add(CsrMatrix.fromDiagonal(shift));
    const b = randomVector(72, random(6));
    for (const P of [multigridInverse(changed), multigridInverse(twice, { shift })]) {
      expect(relativeError(times(changed, kept(P).solve(b)), b)).toBeLessThan(1e-5);
    }
  });
});

describe("the block-triangular inverse", () => {
  const system = gridSystem(7);
  const { G, B, f, g } = system;
  const { K, b } = assemble(system);
  const multipliers = B.columns;
  const Bt = B.transpose();
  const weighted = B.scaleRows(G.diagonal().map((entry) => 1 / entry));
  const L = Bt.multiply(weighted);
  const solveL = (v) => denseSolve(L.toDense(), v);
  const diagonal = Array.from(g, (entry, j) => entry / L.get(j, j));
  const commutator = solveL(times(weighted.transpose(), times(G, times(weighted, solveL(g)))));

  test.each([
    ["diagonal", "diagonal", diagonal],
    ["commutator", "commutator", commutator],
    ["simple", "simple", solveL(g)],
    ["a multiple of a given matrix", L.scale(1e9), solveL(g)],
  ])("follows its formula with %s", (_, schur, y) => {
    const x = denseSolve(G.toDense(), difference(f, times(B, y)));
    expect(relativeError(kept(blockTriangularInverse(K, { multipliers, schur })).solve(b), [...x, ...y])).toBeLessThan(
      1e-4,
    );
  });

  test("is the same from the whole matrix, from blocks cut anywhere, from the heap and from a stored matrix", () => {
    const [rows, cut] = [Array.from(b.keys()), 20];
    const halves = [rows.slice(0, cut), rows.slice(cut)];
    const blocks = [
      [G, B],
      [B.negatedTranspose(), null],
    ];
    const stored = storeMatrix(blocks, { multipliers });
    const inverses = withArena((arena) =>
      [K, blocks, halves.map((I) => halves.map((J) => K.submatrix(I, J))), copyToHeap(K, arena), stored].map((A) =>
        kept(blockTriangularInverse(A, { multipliers, coarsestSize: 10 })),
      ),
    );
    stored.dispose();
    for (const P of inverses) expect(P.solve(b)).toEqual(inverses[0].solve(b));
  });

  test("the estimated pivots are the diagonals of G and of Bᵀdiag(G)⁻¹B", () => {
    expect(relativeError(estimatePivots(K, { multipliers }), [...G.diagonal(), ...L.diagonal()])).toBeLessThan(1e-14);
  });

  test("a dense row and a dense column of B keep the memory linear", () => {
    const n = 20_000;
    const B = sparse(n, n / 2, (add) => {
      for (let i = 0; i < n; i++)
        for (const [row, column] of [
          [i, i >> 1],
          [0, i >> 1],
          [i, 0],
        ])
          add(row, column, 1);
    });
    const { K } = assemble({ G: CsrMatrix.identity(n), B, f: [], g: [] });
    for (const build of [blockTriangularInverse, incompleteLuInverse]) {
      expect(kept(build(K, { multipliers: n / 2 })).bytes).toBeLessThan(100 * K.entries);
    }
  });
});

describe.each([
  ["incomplete LU", (K, multipliers, options) => incompleteLuInverse(K, { multipliers, ...options })],
  ["multigrid", (K, _, options) => multigridInverse(K, { coarsestSize: 30, ...options })],
  ["block-triangular", (K, multipliers, more) => blockTriangularInverse(K, { multipliers, coarsestSize: 30, ...more })],
])("%s", (name, build) => {
  function specimen(side) {
    const system = gridSystem(side);
    return name === "multigrid" ? { K: system.G, b: system.f, m: 0 } : { ...assemble(system), m: system.B.columns };
  }

  test("has the same bits for any number of threads", async () => {
    startWorkers(3);
    await new Promise((resolve) => setTimeout(resolve, 200));
    const { K, b, m } = specimen(320);
    const [one, three] = [1, 3].map((threads) => kept(build(K, m, { threads })).solve(b));
    expect(one.every(Number.isFinite)).toBe(true);
    expect(one.findIndex((entry, i) => entry !== three[i])).toBe(-1);
  });

  test.each([
    [1e18, 1],
    [1e-100, 1],
    [1, 1e200],
    [1e-18, 1e-200],
  ])("follows a matrix times %d and a vector times %d", (alpha, beta) => {
    const { K, b, m } = specimen(20);
    const found = kept(build(K.scale(alpha), m)).solve(b.map((entry) => beta * entry));
    const back = found.map((entry) => (entry / beta) * alpha);
    expect(relativeError(back, kept(build(K, m)).solve(b))).toBeLessThan(1e-4);
  });

  test("gives finite values for zero, empty and singular matrices", () => {
    const ones = CsrMatrix.fromDense([
      [1, 1],
      [1, 1],
    ]);
    for (const A of [CsrMatrix.zeros(0, 0), CsrMatrix.zeros(50, 50), ones]) {
      for (const m of [0, A.rows >> 1, A.rows]) {
        const x = kept(build(A, m)).solve(new Float64Array(A.rows).fill(1));
        expect(x).toHaveLength(A.rows);
        expect(x.every(Number.isFinite)).toBe(true);
      }
    }
  });

  test("frees its memory, and refuses bad input and use after disposal", () => {
    const { K, b, m } = specimen(20);
    build(K, m).dispose();
    const before = heap.bytesInUse;
    const P = build(K, m);
    expect(() => P.solve(b.subarray(1))).toThrow(/b must have length/);
    P.dispose();
    P.dispose();
    expect(() => P.solve(b)).toThrow(/disposed/);
    expect(() => build(CsrMatrix.zeros(2, 3), 0)).toThrow(/square/);
    for (const options of [{ fill: 1 }, { threads: 0 }, { shift: new Float64Array(3) }, { coarsestSize: 0 }]) {
      expect(() => build(K, m, options)).toThrow(InputError);
    }
    expect(heap.bytesInUse).toBe(before);
  });
});
