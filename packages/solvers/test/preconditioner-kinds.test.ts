import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, diagonalPreconditioner, innerGmres, prepare, solve } from "@spal/solvers";
import { describe, expect, test } from "vitest";
import { denseSolve, residualOf } from "../../../test/linear-algebra";
import { assemble, gridSystem } from "../../../test/matrices";

const system = gridSystem(6);
const { rows: n, columns: m } = system.B;
const omega = 1e-4;

/** K and M with the multipliers first and the symmetric signs. */
function multipliersFirst() {
  const { K, b } = assemble(system);
  const order = Array.from({ length: n + m }, (_, i) => (i + n) % (n + m));
  const signs = order.map((i) => (i < n ? 1 : -1));
  const M = K.add(CsrMatrix.fromDiagonal(Array.from(b, (_, i) => (i < n ? 0 : omega))));
  const [ownK, ownM] = [K, M].map((A) => A.submatrix(order, order).scaleRows(signs));
  return { K: ownK, M: ownM.toDense(), b: order.map((i, k) => signs[k] * b[i]) };
}

const { K, M, b } = multipliersFirst();
const solveWithM = (r) => denseSolve(M, r);
const columns = b.map((_, j) => solveWithM(b.map((_, i) => Number(i === j))));

describe.each([
  ["gmres", (preconditioner) => ({ method: "gmres", preconditioner })],
  ["bicgstab", (preconditioner) => ({ method: "bicgstab", preconditioner })],
  ["spalbb", (preconditioner) => ({ method: "spalbb", omega, preconditioner })],
  ["inexact", (preconditioner) => ({ method: "inexact", omega, inner: innerGmres({ preconditioner }) })],
])("%s", (_, optionsFor) => {
  test.each([
    ["a matrix", CsrMatrix.fromDense(columns).transpose()],
    ["an operator", { rows: n + m, columns: n + m, apply: (r, z) => z.set(solveWithM(r)) }],
    ["{ bind }", { bind: () => ({ apply: (r, z) => z.set(solveWithM(r.toArray())) }) }],
  ])("takes an exact M⁻¹ as %s, in the caller's numbering and signs", (_, preconditioner) => {
    const result = solve({ K, b }, optionsFor(preconditioner));
    expect(residualOf(K, result.z, b)).toBeLessThanOrEqual(1e-8);
    expect(result.totalIterations).toBeLessThanOrEqual(4);
    expect(result.choices.preconditioner).toBe("given");
  });

  test.each(["incomplete-lu", "block-triangular", diagonalPreconditioner()])("takes %o, and frees it", (choice) => {
    const result = solve({ K, b }, optionsFor(choice));
    expect(residualOf(K, result.z, b)).toBeLessThanOrEqual(1e-8);
    expect(result.choices.preconditioner).toContain(choice.name ?? choice);
    const before = heap.bytesInUse;
    const solver = prepare({ K }, optionsFor(choice));
    solver.update({ K: K.scale(2) });
    solver.dispose();
    expect(heap.bytesInUse).toBe(before);
  });
});
