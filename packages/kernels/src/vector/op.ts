import { blockOperation, type Operation } from "./operation";
import type { Operator } from "./operator";
import type { Vector } from "./vector";

/** The vector operations, to be run by `VectorSpace.run`. An output may be one of the inputs, except in `product`. */
export const op = {
  /** y = Ax. */
  product: (y: Vector, A: Operator, x: Vector): Operation => A.operation?.(x, y) ?? ((): void => A.apply(x, y)),

  /** out = 0. */
  clear: (out: Vector): Operation => blockOperation("clear", [out], [out], 1),

  /** out = x. */
  copy: (out: Vector, x: Vector): Operation => op.scale(out, 1, x),

  /** out = αx. */
  scale: (out: Vector, alpha: number, x: Vector): Operation => blockOperation("scale", [out, alpha, x], [out, x], 1),

  /** out = x + αy. */
  add: (out: Vector, x: Vector, alpha: number, y: Vector): Operation =>
    blockOperation("add", [out, x, alpha, y], [out, x, y], 1),

  /** out = x + αy + βz. */
  addTwo: (out: Vector, x: Vector, alpha: number, y: Vector, beta: number, z: Vector): Operation =>
    blockOperation("addTwo", [out, x, alpha, y, beta, z], [out, x, y, z], 1),

  /** out = w∘x, entry by entry. */
  multiply: (out: Vector, w: Vector, x: Vector): Operation => blockOperation("multiply", [out, w, x], [out, w, x], 1),

  /** Yields xᵀy. */
  dot: (x: Vector, y: Vector): Operation => blockOperation("dot", [x, y], [x, y], 0, 1),

  /** out += w∘x, for a w that is zero before entry `from`. */
  addDiagonal: (out: Vector, w: Vector, from: number, x: Vector): Operation =>
    blockOperation("addDiagonal", [out, w, from, x], [out, w, x], 1),

  /** Yields ‖s‖² and ‖s + w∘x‖², for a w that is zero before entry `from`. */
  shiftedSquares: (s: Vector, w: Vector, from: number, x: Vector): Operation =>
    blockOperation("shiftedSquares", [s, w, from, x], [s, w, x], 0, 2),

  /** Yields sᵀq and qᵀq. Then d += αs, and q is overwritten with s − αq. The three vectors are distinct. */
  gradientStep: (alpha: number, s: Vector, q: Vector, d: Vector): Operation =>
    blockOperation("gradientStep", [alpha, s, q, d], [q, d, s], 2, 2),
};
