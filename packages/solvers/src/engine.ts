// For packages that lay out a system in their own way and run the same methods on it.

export type { Engine } from "./methods/engine";
export { readOptions } from "./methods/registry";
