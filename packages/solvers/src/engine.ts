// For packages that lay out a system in their own way and run the same methods on it.

export { isCoupled } from "./layout/signs";
export { readMultipliers } from "./layout/split";
export type { Engine } from "./methods/engine";
export { createEngine, readOptions } from "./methods/registry";
