import type { CommonOptions } from "@spal/core";
import { check, checkOperator, type Matrix, type Operator, type VectorSpace } from "@spal/kernels";
import { bicgstabCorrector } from "./bicgstab";
import { cgCorrector } from "./cg";
import type { Corrector } from "./corrector";
import { gmresCorrector } from "./gmres";

export type KrylovMethod = "gmres" | "fgmres" | "bicgstab" | "cg";

/**
 * An approximation of A⁻¹: a sparse matrix, a matrix-free operator, or something that works on the solver's own
 * vectors, such as `{ bind: () => factorization }`.
 */
export type Preconditioner = Matrix | { bind(space: VectorSpace): Operator };

export interface KrylovOptions extends CommonOptions {
  /** GMRES, FGMRES and BiCGSTAB apply it on the right, so the tolerance is always on the true residual. */
  preconditioner?: Preconditioner;
}

export interface GmresOptions extends KrylovOptions {
  /** Steps between restarts. Default 30. */
  restart?: number;
}

export function bindPreconditioner(space: VectorSpace, P: Preconditioner): Operator {
  if (typeof P === "object" && P !== null && "bind" in P) return P.bind(space);
  checkOperator("preconditioner", P, space.size, space.size);
  return space.operator(P);
}

/** A method on vectors that are already in WebAssembly memory. It allocates from the space, and is reusable. */
export function createCorrector(
  method: KrylovMethod,
  space: VectorSpace,
  A: Operator,
  options: GmresOptions = {},
): Corrector {
  const restart = check.integer("restart", options.restart ?? 30, 1);
  const { preconditioner: P } = options;
  const setting = { space, A, preconditioner: P === undefined ? P : bindPreconditioner(space, P) };
  if (method === "cg") return cgCorrector(setting);
  if (method === "bicgstab") return bicgstabCorrector(setting);
  return gmresCorrector(setting, restart, check.choice("method", method, ["gmres", "fgmres"]) === "fgmres");
}
