// The domains and boundary data. Every coordinate is a small multiple of a power of two, so === is exact.
import type { Point } from "../elements/element";
import type { Flow } from "./oseen";

/** A square whose lid slides, smoothly at rest in the corners. */
export const cavity: Flow = {
  cellType: "quadrilateral",
  lower: [-1, -1],
  upper: [1, 1],
  boundarySpeed: ([x, y]) => (y === 1 ? 1 - x ** 4 : 0),
};

/** A channel with a square block in the stream. */
export const obstacle: Flow = {
  cellType: "quadrilateral",
  lower: [0, -1],
  upper: [8, 1],
  solid: ([x, y]) => Math.abs(x - 2) < 1 / 4 && Math.abs(y) < 1 / 4,
  boundarySpeed: ([x, y]) => (x === 8 && Math.abs(y) < 1 ? undefined : x === 0 ? 1 - y ** 2 : 0),
};

/** A channel that doubles its width at a step on either side. */
export const step: Flow = {
  cellType: "quadrilateral",
  lower: [-1, -1],
  upper: [5, 1],
  solid: ([x, y]) => x < 0 && Math.abs(y) > 1 / 2,
  boundarySpeed: ([x, y]) => (x === 5 && Math.abs(y) < 1 ? undefined : x === -1 ? 1 - 4 * y ** 2 : 0),
};

/** A cube whose lid slides, smoothly at rest along its edges. */
export const cavity3d: Flow = {
  cellType: "hexahedron",
  lower: [-1, -1, -1],
  upper: [1, 1, 1],
  boundarySpeed: ([x, y, z]) => (y === 1 ? (1 - x ** 4) * (1 - z ** 4) : 0),
};

/** One vortex that turns with the lid of the cube. It is divergence-free, crosses no wall, and lies in Q2. */
export function recirculatingWind([x, y, z]: Point): Point {
  return [y * (1 - x ** 2) * (1 - z ** 2), -x * (1 - y ** 2) * (1 - z ** 2), 0];
}
