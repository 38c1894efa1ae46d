// The Oseen equations −νΔu + (w·∇)u + ∇p = 0, div u = 0, for a given wind w, with Q2-Q1 elements.
import { CsrMatrix } from "@spal/kernels";
import { assemble, createPattern } from "../elements/assemble";
import { dirichletData } from "../elements/boundary";
import { convectionDiffusion } from "../elements/convection";
import type { Point } from "../elements/element";
import { eliminateFromG, liftIntoF } from "../elements/eliminate";
import { createMesh, type Domain, type Mesh, nodeCount, pointOf } from "../elements/mesh";
import { quadraticSpace } from "../elements/space";
import { join } from "../vectors";
import { type Incompressibility, incompressibility } from "./incompressibility";

/** A domain and what drives the flow through it. */
export interface Flow extends Domain {
  /** The first component of the velocity on the boundary, where the others are zero; undefined on an outflow. */
  boundarySpeed(point: Point): number | undefined;
}

/** The parts of an Oseen system that do not depend on the wind, and a way to assemble those that do. */
export interface Oseen extends Incompressibility {
  readonly mesh: Mesh;
  /** Without an outflow, the pressure is defined only up to a constant. */
  readonly isEnclosed: boolean;
  /** G = diag(F, …, F) with F = νA + N(wind), and f. With `keepZeros`, the pattern is the same for every wind. */
  momentum(wind: Float64Array, options?: { keepZeros: boolean }): { G: CsrMatrix; f: Float64Array };
}

/** Nodes are 2 / 2^level apart. */
export function flowMesh(flow: Flow, level: number): Mesh {
  return createMesh(flow, 4 / 2 ** level);
}

/** A wind that is given by a formula, one component after another. */
export function windAtNodes(mesh: Mesh, windAt: (point: Point) => Point): Float64Array {
  const nodes = nodeCount(mesh);
  const wind = new Float64Array(mesh.dimension * nodes);
  for (let node = 0; node < nodes; node++) {
    const components = windAt(pointOf(mesh, node));
    for (let axis = 0; axis < components.length; axis++) wind[axis * nodes + node] = components[axis];
  }
  return wind;
}

export function discretiseOseen(flow: Flow, level: number, viscosity: number): Oseen {
  const mesh = flowMesh(flow, level);
  let isEnclosed = true;
  const along = dirichletData(mesh, (point) => {
    const speed = flow.boundarySpeed(point);
    if (speed === undefined) isEnclosed = false;
    return speed;
  });
  const across = { isFixed: along.isFixed, value: new Float64Array(along.value.length) };
  const components = mesh.coordinates.map((_, axis) => (axis === 0 ? along : across));
  const pattern = createPattern(quadraticSpace(mesh), quadraticSpace(mesh));
  return {
    ...incompressibility(mesh, components),
    mesh,
    isEnclosed,
    momentum(wind, options) {
      const whole = assemble(pattern, convectionDiffusion(mesh, viscosity, wind));
      const f = join([liftIntoF(whole, along), ...components.slice(1).map(({ value }) => value)]);
      const F = eliminateFromG(whole, along.isFixed, options?.keepZeros);
      return {
        G: CsrMatrix.fromBlocks(components.map((_, I) => components.map((_, J) => (I === J ? F : null)))),
        f,
      };
    },
  };
}
