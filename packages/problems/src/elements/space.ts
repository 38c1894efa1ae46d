import { compact, cornersOf, elementsOf, type Mesh, nodeCount } from "./mesh";

/** The unknowns of a scalar field, and which of them each cell touches. */
export interface Space {
  readonly size: number;
  readonly perCell: number;
  /** Cell c touches unknowns[c·perCell] to unknowns[(c + 1)·perCell − 1]. */
  readonly unknowns: Int32Array;
}

/** One unknown at each node. */
export function quadraticSpace(mesh: Mesh): Space {
  return { size: nodeCount(mesh), perCell: mesh.nodesPerCell, unknowns: mesh.cells };
}

/** One unknown at each vertex. */
export function linearSpace(mesh: Mesh): Space {
  const [element] = elementsOf(mesh.cellType);
  const { renumbered } = compact(cornersOf(mesh.cells, element), nodeCount(mesh));
  return { size: mesh.vertices.length, perCell: element.corners, unknowns: renumbered };
}
