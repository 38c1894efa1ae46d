// For packages that lay out a system in their own way and run the same methods on it.

export { isCoupled } from "./input/signs";
export { readMultipliers } from "./input/split";
export type { Engine } from "./setup/engine";
export { createEngine, readOptions } from "./setup/registry";

// What @spal/mpi builds its own default solve from.

/** @internal */
export { type Attempt, TINY_OMEGA } from "./automatic/attempt";
/** @internal */
export { Driver } from "./automatic/driver";
/** @internal */
export { BUDGET } from "./automatic/tuning";
/** @internal */
export { buildFor } from "./inner/one-step";
/** @internal */
export { LONGEST_STRIDE } from "./input/detect";
/** @internal */
export { isSkew, isTelling, Sides } from "./input/detect-skew";
/** @internal */
export { type RowSurvey, sampledRow, UNCOUPLED } from "./input/survey";
