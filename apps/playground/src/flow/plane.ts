import { type Fields, interpolate, type Mesh } from "@spal/problems";

export type Pair = readonly [number, number];

/** A flow on a rectangle, in coordinates in which that runs from (0, 0) to (width, height) and its area is 1. */
export interface Plane {
  readonly width: number;
  readonly height: number;
  /** NaN in a solid and outside the rectangle. */
  pressure(point: Pair): number;
  velocity(point: Pair): Pair;
}

/** The fluid and any porous medium as one plane. A three-dimensional flow is cut halfway along z. */
export function planeOf(fields: Fields): Plane {
  const regions = [fields, ...(fields.porous ? [{ ...fields.porous, pressure: fields.porous.head }] : [])];
  const { dimension } = fields.mesh;
  const axes = [0, 1];
  const lower = axes.map((axis) => Math.min(...regions.map(({ mesh }) => mesh.lower[axis])));
  const sides = axes.map((axis, k) => Math.max(...regions.map(({ mesh }) => mesh.upper[axis])) - lower[k]);
  const unit = Math.sqrt(sides[0] * sides[1]);
  const middle = (fields.mesh.lower[2] + fields.mesh.upper[2]) / 2;

  function join(valuesOf: (region: { mesh: Mesh } & Omit<Fields, "porous">) => Float64Array): (point: Pair) => number {
    const [fluid, porous] = regions.map((region) => interpolate(region.mesh, valuesOf(region)));
    return (point) => {
      const [across, up] = [lower[0] + unit * point[0], lower[1] + unit * point[1]];
      const place = dimension === 2 ? [across, up] : [across, up, middle];
      const value = fluid(place);
      return Number.isNaN(value) && porous ? porous(place) : value;
    };
  }

  const [u, v] = axes.map((axis) => join(({ velocity }) => velocity[axis]));
  return {
    width: sides[0] / unit,
    height: sides[1] / unit,
    pressure: join(({ pressure }) => pressure),
    velocity: (point) => [u(point), v(point)],
  };
}
