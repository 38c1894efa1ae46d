import type { Point } from "./element";
import { elementsOf, type Mesh, nodeCount, pointOf } from "./mesh";

/** The nodes on the boundary of the mesh, ascending. */
function boundaryNodes(mesh: Mesh): number[] {
  // An inner node has a whole neighbourhood of grid boxes: it is shared by two along each axis on which it lies at
  // the side of a box, and by one where it lies in the middle. So each box brings a share, and those add up to 1.
  const slots = elementsOf(mesh.cellType).flatMap(({ nodes }) => nodes);
  const shares = slots.map((node, slot) => {
    const isRepeat = slots.findIndex((other) => other.join() === node.join()) < slot;
    return isRepeat ? 0 : node.reduce((share, k) => (k === 1 ? share : share / 2), 1);
  });
  const covered = new Float32Array(nodeCount(mesh));
  for (let k = 0; k < mesh.cells.length; k++) covered[mesh.cells[k]] += shares[k % shares.length];
  const boundary: number[] = [];
  for (let node = 0; node < covered.length; node++) {
    if (covered[node] < 1) boundary.push(node);
  }
  return boundary;
}

/** Dirichlet data of a scalar field: `value` holds them where `isFixed` is 1, and zero elsewhere. */
export interface Dirichlet {
  readonly isFixed: Uint8Array;
  readonly value: Float64Array;
}

/** Fixes each boundary node at which `prescribed` gives a number. The others keep the natural condition. */
export function dirichletData(mesh: Mesh, prescribed: (point: Point) => number | undefined): Dirichlet {
  const isFixed = new Uint8Array(nodeCount(mesh));
  const value = new Float64Array(isFixed.length);
  for (const node of boundaryNodes(mesh)) {
    const given = prescribed(pointOf(mesh, node));
    if (given === undefined) continue;
    isFixed[node] = 1;
    value[node] = given;
  }
  return { isFixed, value };
}
