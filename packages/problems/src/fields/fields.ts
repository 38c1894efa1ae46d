import type { CsrMatrix } from "@spal/kernels";
import type { Element, Point } from "../elements/element";
import { cellCount, elementsOf, type Mesh, nodeCount } from "../elements/mesh";

/** A solution as physical fields, each with a value at every node of its mesh. It is plain data, so it can be cloned. */
export interface Fields {
  readonly mesh: Mesh;
  /** velocity[axis][node]. */
  readonly velocity: readonly Float64Array[];
  /** In an enclosed flow, where a constant is free, its integral is zero. */
  readonly pressure: Float64Array;
  /** The porous medium of `stokes-darcy`. */
  readonly porous?: PorousFields;
}

export interface PorousFields {
  readonly mesh: Mesh;
  /** Darcy's velocity −κ∇φ, averaged over the cells that meet at a node. */
  readonly velocity: readonly Float64Array[];
  /** φ. */
  readonly head: Float64Array;
}

export function readFluid(mesh: Mesh, x: Float64Array, y: Float64Array): Fields {
  const nodes = nodeCount(mesh);
  const atVertices = new Float64Array(nodes);
  for (let j = 0; j < y.length; j++) atVertices[mesh.vertices[j]] = y[j];
  return {
    mesh,
    velocity: mesh.coordinates.map((_, axis) => x.slice(axis * nodes, (axis + 1) * nodes)),
    pressure: averageAtNodes(mesh, atVertices, (element, point) => element.linear(point)),
  };
}

export function readPorous(mesh: Mesh, head: Float64Array, conductivity: number): PorousFields {
  const scale = -conductivity / mesh.cellWidth;
  const velocity = mesh.coordinates.map((_, axis) =>
    averageAtNodes(mesh, head, (element, point) => element.derivative(point, axis).map((slope) => scale * slope)),
  );
  return { mesh, velocity, head };
}

/** y − c, with the constant c for which ∫ p = 1ᵀM(y − c) = 0. */
export function withZeroMean(y: Float64Array, mass: CsrMatrix): Float64Array {
  const sum = (values: Float64Array) => values.reduce((total, value) => total + value, 0);
  const mean = sum(mass.apply(y)) / sum(mass.value);
  return y.map((value) => value - mean);
}

/** Σ_b basis_b · coefficient_b at each node, averaged over the node's cells. Function b belongs to a cell's node b. */
function averageAtNodes(
  mesh: Mesh,
  coefficients: Float64Array,
  basis: (element: Element, point: Point) => number[],
): Float64Array {
  const { cells, nodesPerCell } = mesh;
  const tables = elementsOf(mesh.cellType).map((element) =>
    element.nodes.map((node) =>
      Float64Array.from(
        basis(
          element,
          node.map((halves) => halves / 2),
        ),
      ),
    ),
  );
  const mean = new Float64Array(coefficients.length);
  const visits = new Uint8Array(coefficients.length);
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const first = cell * nodesPerCell;
    for (let a = 0; a < nodesPerCell; a++) {
      const weights = tables[cell % tables.length][a];
      let value = 0;
      for (let b = 0; b < weights.length; b++) value += weights[b] * coefficients[cells[first + b]];
      const node = cells[first + a];
      mean[node] += (value - mean[node]) / ++visits[node];
    }
  }
  return mean;
}
