// For packages that lay out a system in their own way and run the same methods on it.

export { isCoupled } from "./input/signs";
export { readMultipliers } from "./input/split";
export type { Engine } from "./setup/engine";
export { createEngine, readOptions } from "./setup/registry";
