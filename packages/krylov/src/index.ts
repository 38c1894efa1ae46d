export type { CommonOptions, Progress, Reason, Report } from "@spal/core";
export { CsrMatrix, InputError, type LinearOperator, type Matrix, SpalError } from "@spal/kernels";
export type { Correction, Corrector } from "./corrector";
/** @internal */
export * from "./internal";
export {
  createCorrector,
  type GmresOptions,
  type KrylovMethod,
  type KrylovOptions,
  type Preconditioner,
} from "./methods";
export { iterateWithRestarts } from "./restart";
export { bicgstab, cg, fgmres, gmres, type KrylovResult, type LinearSystem } from "./solve";
