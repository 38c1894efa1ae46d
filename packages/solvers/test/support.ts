import { CsrMatrix } from "@spal/solvers";
import { expect } from "vitest";
import { relativeError, saddleResidual } from "../../../test/linear-algebra";

export const METHODS = ["auto", "spal", "inexact", "spalbb", "uzawa", "gmres", "bicgstab"];

/** A system from arrays of rows. */
export const small = (G, B, f, g) => ({ G: CsrMatrix.fromDense(G), B: CsrMatrix.fromDense(B), f, g });

export function expectSolved(system, result, tolerance = 1e-8) {
  expect(result.reason, result.message).toBe("converged");
  expect(result.converged).toBe(true);
  expect(saddleResidual(system, result)).toBeLessThanOrEqual(tolerance);
}

export function expectNear(found, expected, tolerance = 1e-6) {
  expect(found).toHaveLength(expected.length);
  expect(relativeError(found, expected)).toBeLessThan(tolerance);
}
