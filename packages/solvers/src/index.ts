export type {
  BoundInnerSolver,
  CommonOptions,
  InnerReport,
  InnerSolver,
  InnerTask,
  Progress,
  Reason,
  Report,
  Splitting,
  Weight,
} from "@spal/core";
export type { Backend } from "@spal/factor";
export {
  CsrMatrix,
  InputError,
  type LinearOperator,
  type Matrix,
  type MatrixInput,
  MemoryError,
  type Operator,
  op,
  SpalError,
  type Vector,
  type VectorSpace,
  WorkerError,
} from "@spal/kernels";
export type { Preconditioner } from "@spal/krylov";
export type { AsyncProgress } from "./async/messages";
export type { SolveAsyncOptions } from "./async/options";
export { type AsyncSolver, prepareAsync } from "./async/prepare-async";
export { solveAsync } from "./async/solve-async";
export type { Inertia } from "./inertia/inertia";
export type { RedundantConstraints } from "./inertia/redundancy";
export * from "./inner";
export { findSplit, type Split } from "./input/split";
export type {
  AssembledMatrix,
  AssembledRightHandSide,
  AssembledSystem,
  BlockMatrix,
  BlockRightHandSide,
  BlockSystem,
  ByLayout,
  MatrixLike,
  Multipliers,
} from "./input/system";
export type {
  AutoOptions,
  FactorizationOptions,
  FactorProgress,
  FactorProgressOptions,
  InexactSpalOptions,
  Method,
  SolveOptions,
  SpalbbOptions,
  SpalOptions,
  UzawaOptions,
} from "./options";
export type { AssembledResult, Choices, SolveResult } from "./result";
export {
  type AssembledSolver,
  augmentedUzawa,
  type BlockSolver,
  inexactSpal,
  prepare,
  type SolveFunction,
  solve,
  spal,
  spalbb,
} from "./solve";
export type { Solver } from "./solver";
