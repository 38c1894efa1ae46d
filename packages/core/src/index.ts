/** @internal */
export { type RowErrors, rowErrors, rowSizes } from "./backward-error";
export type { Distribution } from "./distribution";
export type { BoundInnerSolver, CorrectionTask, InnerReport, InnerSolver, InnerTask } from "./inner-solver";
/** @internal */
export type { Iteration, Verdict } from "./iteration";
export { LoadedSystem, /** @deprecated Use `LoadedSystem`. */ LoadedSystem as ResidentSystem } from "./loaded-system";
export { type CommonOptions, type Progress, readSettings, type Settings } from "./options";
/** @internal */
export { availableBytes, hostBytes, prefault } from "./prefault";
export type { Reason, Report } from "./result";
export { type Outcome, type Run, runMethod } from "./run";
/** @internal */
export { CANCELLED, cancellation, isLeastResidual } from "./singularity";
export { readWeight, Splitting, type Weight } from "./splitting";
/** @internal */
export type { Arrangement } from "./system";
export { type SaddleBlocks, SaddleSystem } from "./system";
