// The forms in which a system may be given, and the fields that change its meaning.
import { CsrMatrix, findSplit, InputError, prepare, solve } from "@spal/solvers";
import { Matrix, MatrixTransposeView } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { residualOf } from "../../../test/linear-algebra";
import { assemble, gridSystem } from "../../../test/matrices";
import { expectSolved } from "./support";

const system = gridSystem(4);
const { G, B, f, g } = system;
const whole = assemble(system);
const C = CsrMatrix.identity(B.columns);

test.each([
  ["nested arrays", (A) => A.toDense()],
  ["a structured clone", structuredClone],
  [
    "a CsrMatrix of another copy of the library",
    (A) => ({ ...A, apply: A.apply, negatedTranspose: A.negatedTranspose }),
  ],
  ["BigInt indices", (A) => ({ ...A, rowStart: BigInt64Array.from(A.rowStart, BigInt) })],
  ["ml-matrix", (A) => new Matrix(A.toDense())],
  ["a view of ml-matrix", (A) => new MatrixTransposeView(new Matrix(A.transpose().toDense()))],
  ["a clone of ml-matrix", (A) => structuredClone(new Matrix(A.toDense()))],
])("%s will do wherever a matrix goes", (_, convert) => {
  expect(solve({ G: convert(G), B: convert(B), C: convert(C), f, g }).x).toEqual(solve({ ...system, C }).x);
  expect(solve({ ...whole, K: convert(whole.K) }).z).toEqual(solve(whole).z);
  expect(findSplit({ K: convert(whole.K) })).toEqual(findSplit(whole));
  const identity = CsrMatrix.identity(whole.K.rows);
  for (const options of [
    (to) => ({ method: "spal", Q: to(C) }),
    (to) => ({ method: "gmres", preconditioner: to(identity) }),
  ]) {
    expect(solve(system, options(convert)).x).toEqual(solve(system, options(CsrMatrix.from)).x);
  }
  const solver = prepare(system);
  solver.update({ G: convert(G.scale(2)) });
  expectSolved({ ...system, G: G.scale(2) }, solver.solve(system));
  solver.dispose();
});

test("multipliers may be listed as BigInts", () => {
  expect([...findSplit({ ...whole, multipliers: BigInt64Array.of(20n, 3n) }).multipliers]).toEqual([3, 20]);
});

describe("one triangle", () => {
  const symmetric = { ...gridSystem(4, { wind: 0 }), C: C.scale(-1), form: "symmetric" };
  const K = CsrMatrix.fromBlocks([
    [symmetric.G, B],
    [B.transpose(), symmetric.C],
  ]);
  const { b } = whole;
  const lower = (A) => CsrMatrix.from(A.toDense().map((row, i) => row.fill(0, i + 1)));

  test.each([
    ["lower", lower(K)],
    ["upper", lower(K).transpose()],
  ])("the %s one is solved as it is with a warning, or mirrored on request", (name, half) => {
    const asGiven = solve({ K: half, b });
    expect(asGiven.warnings).toEqual([expect.stringMatching(`${name} triangular.*symmetric: true`)]);
    expect(residualOf(half, asGiven.z, b)).toBeLessThan(1e-8);
    expect(solve({ K: half, b, symmetric: false }).warnings).toEqual([]);
    const solver = prepare({ K: half, symmetric: true });
    expect(solver.solve({ b })).toMatchObject({ z: solve({ K, b }).z, warnings: [] });
    solver.update({ K: half.scale(3) });
    expect(residualOf(K.scale(3), solver.solve({ b }).z, b)).toBeLessThan(1e-8);
    solver.dispose();
  });

  test("a whole or a diagonal matrix gets no warning", () => {
    for (const A of [K, CsrMatrix.identity(K.rows)]) expect(solve({ K: A, b }).warnings).toEqual([]);
  });

  test("of G is mirrored too", () => {
    expectSolved(symmetric, solve({ ...symmetric, G: lower(symmetric.G), symmetric: true }));
  });
});

test.each([
  ["B", { ...system, B: B.transpose() }, /B must be 16×5.*Give its transpose/],
  ["B", { ...system, B: [[1, Number.NaN]] }, /In B: rows\[0\]\[1\]/],
  ["symmetric", { ...system, symmetric: true }, /Give form too/],
  ["symmetric", { ...whole, symmetric: true }, /K must be one triangle or symmetric/],
  ["symmetric", { ...whole, symmetric: "upper" }, /true or false/],
  ["transpose", { ...whole, transpose: 1 }, /true or false/],
  ["transposed", { ...whole, transposed: true }, /Did you mean "transpose"/],
  ["rhs", { K: whole.K, rhs: whole.b }, /right-hand side is b/],
  ["rhs", { ...whole, rhs: f }, /right-hand side is b/],
  ["rhs", { G, B, f, rhs: g }, /f and g/],
  ["b", { G, B, f, b: g }, /f and g/],
  ["b", { G, B, b: whole.b }, /f and g/],
  ["A", { A: whole.K, b: whole.b }, /\{ K, b \}/],
  ["A", { ...system, A: B.transpose() }, /B is the transpose of A/],
  ["D", { ...system, D: C }, /C is the lower right block/],
  ["B", { K: G, B, b: f }, /beside K/],
])("%s is refused by name: %#", (argument, given, message) => {
  expect(() => solve(given)).toThrow(InputError);
  expect(() => solve(given)).toThrow(expect.objectContaining({ argument, message: expect.stringMatching(message) }));
});

test.each([
  { mesh: [1, 2], name: "grid", transpose() {} },
  { A: G, rhs: whole.b },
  { b: whole.b, transpose: false, symmetric: false },
  { K: whole.K, b: whole.b.map((entry) => -entry) },
])("fields that change nothing are allowed: %#", (extra) => {
  expectSolved(system, solve({ ...system, ...extra }));
});
