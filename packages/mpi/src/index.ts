export { CsrMatrix, InputError, MemoryError, type Multipliers, type Progress, SpalError } from "@spal/solvers";
export { type AssembleOptions, assemble } from "./assemble";
export { type SchwarzOptions, schwarz } from "./schwarz/schwarz";
export { prepare, solve } from "./solve";
export type {
  DistributedMatrix,
  DistributedResult,
  DistributedRightHandSide,
  DistributedSolver,
  DistributedSystem,
  Part,
} from "./solver/input";
export type { DistributedOptions } from "./solver/options";
export { MpiError } from "./world/library";
export { type World, withMpi } from "./world/world";
