import { withArena } from "../runtime/heap";
import { wasm } from "./module";
import type { Vector } from "./vector";

/** The largest |xᵢ| from entry `start` to before `end`, or NaN if there is one. */
export const largestEntry = (x: Vector, start = 0, end: number = x.length): number =>
  wasm.exports.largestEntry(start, end, x.address);

/** The largest |xᵢ| / yᵢ over the xᵢ that are not zero. An array must not be a view of the heap. */
export const largestRatio = (x: Vector, y: Vector | Float64Array): number =>
  withArena((arena) => wasm.exports.largestRatio(x.length, x.address, "address" in y ? y.address : arena.copy(y)));

/** out = |x|. */
export const takeMagnitudes = (out: Vector, x: Vector): void =>
  wasm.exports.takeMagnitudes(x.length, out.address, x.address);
