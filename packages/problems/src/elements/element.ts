/** Coordinates, one for each dimension. */
export type Point = readonly number[];

export interface QuadraturePoint {
  readonly point: Point;
  readonly weight: number;
}

/**
 * A Taylor-Hood element, quadratic for velocity and linear for pressure, that fills all or part of the unit
 * square or cube. Every cell of a mesh is such an element, scaled and shifted.
 */
export interface Element {
  /** The quadratic nodes in VTK's order, which puts the corners first. Coordinates count half sides: 0, 1 or 2. */
  readonly nodes: readonly Point[];
  readonly corners: number;
  readonly quadrature: readonly QuadraturePoint[];
  /** φ_i(point) for each node i. */
  quadratic(point: Point): number[];
  /** ∂φ_i/∂x_axis (point) for each node i. */
  derivative(point: Point, axis: number): number[];
  /** q_j(point) for each corner j. */
  linear(point: Point): number[];
}
