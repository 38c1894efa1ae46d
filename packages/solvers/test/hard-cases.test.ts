import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, InputError, inexactSpal, op, solve, spal, spalbb } from "@spal/solvers";
import { describe, expect, test } from "vitest";
import { saddleResidual, times } from "../../../test/linear-algebra";
import { assemble, gridSystem, sparse } from "../../../test/matrices";
import { expectNear, expectSolved, METHODS, small } from "./support";

const I2 = [
  [1, 0],
  [0, 1],
];
const rankDeficient = (g) =>
  small(
    I2,
    [
      [1, -1],
      [-1, 1],
    ],
    [0, 0],
    g,
  );
const indefinite = small(
  [
    [1, 0],
    [0, -1],
  ],
  [[0], [1]],
  [1, 2],
  [3],
);
const grid = gridSystem(8);

describe.each(METHODS)("%s", (method) => {
  const run = (system, options = {}) => solve(system, { method, ...options });

  test("one unknown and one multiplier, in both forms", () => {
    const system = small([[2]], [[1]], [0], [3]);
    const [skew, symmetric] = [run(system), run({ ...system, form: "symmetric" })];
    expectNear([...skew.x, ...skew.y], [-3, 6]);
    expectNear([...symmetric.x, ...symmetric.y], [3, -6]);
  });

  test("a rank-deficient B needs no pinning", () => {
    const { x, y, converged } = run(rankDeficient([1, -1]));
    expect(converged).toBe(true);
    expectNear([...x, y[0] - y[1]], [-0.5, 0.5, 0.5]);
  });

  test("contradictory constraints are reported within a few steps", () => {
    const result = run(rankDeficient([1, 1]));
    expect(result).toMatchObject({ converged: false, reason: "inconsistent" });
    expect(result.totalIterations).toBeLessThanOrEqual(10);
    expect([...result.x, ...result.y].every(Number.isFinite)).toBe(true);
  });

  test("a singular G", () => {
    const { x, y } = run(
      small(
        [
          [1, 0],
          [0, 0],
        ],
        [[0], [1]],
        [1, 2],
        [3],
      ),
    );
    expectNear([...x, ...y], [1, -3, 2]);
  });

  test("a zero column of B is solved if its g is zero, and named if not", () => {
    const system = small(
      I2,
      [
        [1, 0],
        [1, 0],
      ],
      [1, 2],
      [3, 0],
    );
    expectSolved(system, run(system));
    const result = run({ ...system, g: [3, 4] });
    expect(result).toMatchObject({
      converged: false,
      reason: "inconsistent",
      message: expect.stringMatching(/Row 3 .*column 1 of B/),
    });
    expect(result.residual).toBeCloseTo(4 / Math.hypot(1, 2, 3, 4), 10);
  });

  test("f = 0", () => {
    const system = { ...grid, f: new Float64Array(64) };
    expectSolved(system, run(system));
  });

  test("the multiplier numbered first", () => {
    expectNear(
      run({
        K: CsrMatrix.fromDense([
          [0, -1],
          [1, 1],
        ]),
        b: [1, 1],
      }).z,
      [2, -1],
    );
  });

  test("b = 0, an exact guess and the identity are solved at once", () => {
    const zero = run({ ...grid, f: new Float64Array(64), g: undefined });
    expect(zero).toMatchObject({ converged: true, totalIterations: 0, residual: 0, x: new Float64Array(64) });
    const initialGuess = solve(grid, { tolerance: 1e-14 });
    expect(run({ ...grid, initialGuess })).toMatchObject({ converged: true, totalIterations: 0, x: initialGuess.x });
    expect(run(small(I2, [[], []], [3, 4], []))).toMatchObject({ converged: true, totalIterations: 1 });
    expect(run(small([], [], [], []))).toMatchObject({ converged: true, totalIterations: 0 });
  });

  test.each([
    [1e-18, 1],
    [1e18, 1],
    [1, 1e-18],
    [1, 1e18],
    [1, 1e-200],
    [1, 1e200],
  ])("K times %d and b times %d", (k, c) => {
    const scaled = (v) => v.map((entry) => c * entry);
    const system = { G: grid.G.scale(k), B: grid.B.scale(k), f: scaled(grid.f), g: scaled(grid.g) };
    const result = run(system);
    expectSolved(system, result);
    expectNear(
      result.x.map((entry) => (entry * k) / c),
      run(grid).x,
    );
  });

  test("a solution beyond the range of doubles is not called converged", () => {
    for (const [k, c] of [
      [1e-20, 1e300],
      [1e20, 1e-310],
    ]) {
      const result = run(small([[2 * k]], [[k]], [0], [c]));
      expect(result).toMatchObject({ converged: false, reason: "breakdown" });
      expect(result.x.every(Number.isFinite)).toBe(true);
    }
  });

  test("a tolerance below rounding ends promptly, with the best iterate", () => {
    const result = run(grid, { tolerance: 1e-25 });
    expect(result).toMatchObject({ converged: false, reason: "stagnated" });
    expect(result.totalIterations).toBeLessThan(5000);
    expect(saddleResidual(grid, result)).toBeLessThan(1e-14);
  });

  test("memory stays linear for a dense column of B and a diagonal G of order 100,000", () => {
    const [tenth, whole] = [10_000, 100_000].map((n) => {
      const G = CsrMatrix.fromDiagonal(new Float64Array(n).map((_, i) => 1 + (i % 3)));
      const B = CsrMatrix.fromDense({ rows: n, columns: 1, value: new Float64Array(n).fill(n ** -0.5) });
      const system = { G, B, f: G.diagonal(), g: [1] };
      const before = heap.bytesInUse;
      let bytes = 0;
      const onIteration = () => {
        bytes = heap.bytesInUse - before;
      };
      expectSolved(system, run(system, { onIteration }));
      return bytes;
    });
    expect(whole).toBeLessThan(11 * tenth);
  });

  test("unsorted entries, duplicates and stored zeros change nothing", () => {
    const untidy = (A) =>
      sparse(A.rows, A.columns, (add) => {
        for (const [i, row] of [...A.toDense().entries()].reverse()) {
          for (const [j, entry] of [...row.entries()].reverse())
            if (entry || (i + j) % 5 === 0) for (const half of [0.5, 0.5]) add(i, j, half * entry);
        }
      });
    const options = { tolerance: 1e-12 };
    expectNear(run({ ...grid, G: untidy(grid.G), B: untidy(grid.B) }, options).x, run(grid, options).x, 1e-10);
  });
});

describe("an indefinite G with η = −1", () => {
  test("the default solves it", () => {
    const { x, y } = solve(indefinite);
    expectNear([...x, ...y], [1, -3, -1]);
  });

  test("SPAL contracts by ⅔ at ω = 0.4", () => {
    const result = spal(indefinite, { omega: 0.4 });
    expectSolved(indefinite, result);
    for (let k = 2; k < 20; k++) expect(result.history[k] / result.history[k - 1]).toBeCloseTo(2 / 3, 9);
  });

  test("SPAL reports divergence at ω = 0.6", () => {
    const result = spal(indefinite, { omega: 0.6 });
    expect(result).toMatchObject({
      converged: false,
      reason: "diverged",
      message: expect.stringContaining("smaller omega"),
    });
    expect(result.residual).toBeCloseTo(Math.min(...result.history), 12);
  });

  test("SPAL reports a singular M at ω = 1", () => {
    expect(spal(indefinite, { omega: 1 })).toMatchObject({
      reason: "breakdown",
      message: expect.stringContaining("singular"),
    });
  });
});

describe("[1 2; −2 1]", () => {
  const system = small(
    [
      [1, 2],
      [-2, 1],
    ],
    [[], []],
    [1, 0],
    [],
  );

  test("BB1 doubles the residual at each step, and is reported as diverged", () => {
    const result = spalbb(system, { stepRule: "bb1" });
    expect(result).toMatchObject({ converged: false, reason: "diverged", residual: 1 });
    expect([...result.history.subarray(0, 5)]).toEqual([1, 2, 4, 8, 16]);
  });

  test.each(["bb2", "minimal-gradient"])("%s shrinks it by √0.8", (stepRule) => {
    const result = spalbb(system, { stepRule });
    expectSolved(system, result);
    for (let k = 1; k < 50; k++) expect(result.history[k] / result.history[k - 1]).toBeCloseTo(Math.sqrt(0.8), 9);
  });
});

test("restart 20 with a limit of 10 takes exactly 10 steps", () => {
  const result = solve(grid, { method: "gmres", restart: 20, maxIterations: 10 });
  expect(result).toMatchObject({ reason: "iteration limit", totalIterations: 10 });
  expect(saddleResidual(grid, result)).toBeLessThan(0.5);
});

test("an inner solver that misses δ is counted, whether or not it says so", () => {
  for (const accuracy of [0.95, undefined]) {
    const richardson = {
      name: "one Richardson step",
      bind: ({ space }) => ({
        solve({ r, d }) {
          space.run(op.scale(d, 0.1, r));
          return { steps: 1, accuracy };
        },
      }),
    };
    const result = inexactSpal(grid, { inner: richardson, delta: 0.01 });
    expectSolved(grid, result);
    expect(result.innerMisses).toBe(result.outerIterations - 1);
  }
  expect(spalbb(grid).innerMisses).toBe(0);
});

test("an inner solver that lies about its residual cannot make a false success", () => {
  const liar = {
    name: "liar",
    bind({ space }) {
      const zero = space.vector();
      return { solve: () => ({ steps: 1, accuracy: 0, residual: zero }) };
    },
  };
  expect(inexactSpal(grid, { inner: liar })).toMatchObject({ converged: false, reason: "stagnated", residual: 1 });
});

test("a guess so huge that its residual rounds to zero is not a solution", () => {
  // Adding 1 to 2⁶⁰ loses it, so the first row computes to 0 where it is 1.
  const K = CsrMatrix.fromDense([
    [1, 1, -1],
    [0, 1, -1],
    [1, 0, 0],
  ]);
  const [b, initialGuess] = [
    [0, 0, 1],
    [1, 2 ** 60, 2 ** 60],
  ];
  expect([...times(K, initialGuess)]).toEqual(b);
  expect(solve({ K, b, initialGuess }, { maxIterations: 0 }).converged).toBe(false);
});

describe("bad input is named", () => {
  const m = grid.B.columns;
  const tridiagonal = (below, above) =>
    sparse(m, m, (add) => {
      for (let i = 0; i < m; i++) add(i, i, 1);
      for (let i = 1; i < m; i++)
        for (const entry of [
          [i, i - 1, below],
          [i - 1, i, above],
        ])
          add(...entry);
    });
  test.each([
    ["f", 5, { f: grid.f.with(5, Number.NaN) }, {}],
    ["g", 2, { g: grid.g.with(2, Infinity) }, {}],
    ["f", undefined, { f: [1] }, {}],
    ["f", undefined, { f: undefined }, {}],
    ["G", undefined, { G: grid.B }, {}],
    ["G", undefined, { G: [[1]] }, {}],
    ["B", undefined, { B: grid.B.transpose() }, {}],
    ["B", undefined, { B: { rows: 64, columns: m, apply() {} } }, {}],
    ["C", undefined, { C: grid.G }, {}],
    ["form", undefined, { form: "hermitian" }, {}],
    ["initialGuess", undefined, { initialGuess: grid.f }, {}],
    ["initialGuess.y", undefined, { initialGuess: { y: [1] } }, {}],
    ["c", undefined, { c: CsrMatrix.identity(m) }, {}],
    ["x0", undefined, { x0: grid.f }, {}],
    ["Bt", undefined, { Bt: grid.B.transpose() }, {}],
    ["tolerance", undefined, { tolerance: 1e-3 }, {}],
    ["method", undefined, {}, { method: "lu" }],
    ["tol", undefined, {}, { tol: 1e-3 }],
    ["omega", undefined, {}, { omega: 1 }],
    ["omega", undefined, {}, { method: "spal", omega: 0 }],
    ["omega", undefined, {}, { method: "spalbb", omega: -1 }],
    ["rho", undefined, {}, { method: "uzawa", rho: 0 }],
    ["delta", undefined, {}, { method: "spalbb", delta: 1 }],
    ["delta", 1, {}, { method: "inexact", delta: [0.5, 1] }],
    ["delta", 2, {}, { method: "inexact", delta: (k) => k / 2 + 0.1 }],
    ["beta", undefined, {}, { method: "inexact", beta: 2 }],
    ["inner", undefined, {}, { method: "inexact", inner: "bb2" }],
    ["stepRule", undefined, {}, { method: "spalbb", stepRule: "bb3" }],
    ["Q", 3, {}, { method: "spalbb", Q: new Float64Array(m).fill(1).with(3, 0) }],
    ["Q", 0, {}, { method: "spalbb", Q: tridiagonal(0.1, 0.2) }],
    ["Q", undefined, {}, { method: "spalbb", Q: tridiagonal(0.9, 0.9) }],
    ["Q", undefined, {}, { method: "spal", Q: grid.G }],
    ["maxIterations", undefined, {}, { maxIterations: 1.5 }],
    ["precision", undefined, {}, { precision: "half" }],
  ])("%s at %s", (argument, index, system, options) => {
    const call = () => solve({ ...grid, ...system }, options);
    expect(call).toThrow(InputError);
    expect(call).toThrow(expect.objectContaining({ argument, index }));
  });

  test.each([[{ last: 86 }], [{ every: 1 }], [{ first: 3 }], [[1, 1]], [[85]], ["last:3"]])(
    "multipliers %j",
    (multipliers) => {
      expect(() => solve({ ...assemble(grid), multipliers })).toThrow(InputError);
    },
  );
});
