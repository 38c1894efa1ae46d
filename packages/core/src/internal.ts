// What the other SPAL packages use. It is left out of the published types, and may change in any release.

export { type RowErrors, rowErrors, rowSizes } from "./backward-error";
export type { Verdict } from "./iteration";
export { availableBytes, hostBytes, prefault } from "./prefault";
export { isLeastResidual } from "./singularity";
export type { Arrangement, Leftovers } from "./system";
