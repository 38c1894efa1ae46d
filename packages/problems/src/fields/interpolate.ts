import { check } from "@spal/kernels";
import type { Point } from "../elements/element";
import { cellCount, elementAt, elementsOf, type Mesh, nodeCount } from "../elements/mesh";
import { checkMesh } from "./check-mesh";

/**
 * The finite-element function with the given values at the nodes. It takes constant time at any point of the mesh,
 * the boundary included, and is NaN outside.
 */
export function interpolate(mesh: Mesh, values: ArrayLike<number>): (point: Point) => number {
  checkMesh("mesh", mesh);
  check.finiteArray("values", values, nodeCount(mesh));
  const { dimension, lower, upper, cellWidth, cells, nodesPerCell, coordinates } = mesh;
  const elements = elementsOf(mesh.cellType);
  const boxesAlong = lower.map((from, axis) => (upper[axis] - from) / cellWidth);
  const toGrid = (point: Point) => lower.map((from, axis) => (point[axis] - from) / cellWidth);
  const boxNumber = (box: Point) => box.reduceRight((number, index, axis) => number * boxesAlong[axis] + index, 0);

  // The first cell of each grid box, or −1 in a solid. That cell's first node is the box's lowest corner.
  const firstCell = new Int32Array(boxesAlong.reduce((product, boxes) => product * boxes)).fill(-1);
  for (let cell = 0; cell < cellCount(mesh); cell += elements.length) {
    firstCell[boxNumber(toGrid(coordinates.map((along) => along[cells[cell * nodesPerCell]])))] = cell;
  }

  return (point) => {
    if (point?.length !== dimension) check.refuse("point", `an array of ${dimension} coordinates`, point);
    const grid = toGrid(point);
    // A point on a grid line also belongs to the box before that line. Each bit of `before` chooses so for one axis.
    for (let before = 0; before < 2 ** dimension; before++) {
      const box = grid.map((t, axis) => ((before >> axis) & 1 ? Math.ceil(t) - 1 : Math.floor(t)));
      if (!box.every((index, axis) => index >= 0 && index < boxesAlong[axis])) continue;
      const cell = firstCell[boxNumber(box)];
      if (cell < 0) continue;
      const local = grid.map((t, axis) => t - box[axis]);
      const part = elementAt(mesh.cellType, local);
      const first = (cell + part) * nodesPerCell;
      return elements[part].quadratic(local).reduce((sum, phi, a) => sum + phi * values[cells[first + a]], 0);
    }
    return Number.NaN;
  };
}
