export type { Distribution } from "./distribution";
export type { BoundInnerSolver, CorrectionTask, InnerReport, InnerSolver, InnerTask } from "./inner-solver";
/** @internal */
export * from "./internal";
export type { Iteration } from "./iteration";
export { LoadedSystem, /** @deprecated Use `LoadedSystem`. */ LoadedSystem as ResidentSystem } from "./loaded-system";
export { type CommonOptions, type Progress, readSettings, type Settings } from "./options";
export type { Reason, Report } from "./result";
export { type Outcome, type Run, runMethod } from "./run";
export { CANCELLED, cancellation } from "./singularity";
export { readWeight, Splitting, type Weight } from "./splitting";
export { type SaddleBlocks, SaddleSystem } from "./system";
