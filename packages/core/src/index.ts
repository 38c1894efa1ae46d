export type { BoundInnerSolver, CorrectionTask, InnerReport, InnerSolver, InnerTask } from "./inner-solver";
export type { Iteration } from "./iteration";
export { type CommonOptions, type Progress, readSettings, type Settings } from "./options";
export { ResidentSystem } from "./resident-system";
export type { Reason, Report } from "./result";
export { type Outcome, type Run, runMethod } from "./run";
export { CANCELLED, cancellation } from "./singularity";
export { readWeight, Splitting, type Weight } from "./splitting";
export { type SaddleBlocks, SaddleSystem } from "./system";
