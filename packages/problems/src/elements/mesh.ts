import type { Element, Point } from "./element";
import { p2p1 } from "./p2-p1";
import { q2q1 } from "./q2-q1";

export type CellType = "triangle" | "quadrilateral" | "hexahedron";

/** Quadratic cells on a uniform grid of squares or cubes. Nodes are numbered along x first, then y, then z. */
export interface Mesh {
  readonly cellType: CellType;
  readonly dimension: 2 | 3;
  /** Opposite corners of the bounding box. */
  readonly lower: Point;
  readonly upper: Point;
  /** The side of a grid square or cube, which is twice the distance between nodes. */
  readonly cellWidth: number;
  /** coordinates[axis][node]. */
  readonly coordinates: readonly Float64Array[];
  /** 6, 9 or 27. */
  readonly nodesPerCell: number;
  /** The nodes of one cell after another, each in VTK's order: the corners come first. */
  readonly cells: Int32Array;
  /** The nodes that are corners of cells, ascending. Pressure unknown j sits at node vertices[j]. */
  readonly vertices: Int32Array;
}

/** A box, less the grid squares or cubes whose centres are `solid`. */
export interface Domain {
  readonly cellType: CellType;
  readonly lower: Point;
  readonly upper: Point;
  solid?(centre: Point): boolean;
}

/** The elements that fill one grid square or cube. Cell c of a mesh is a copy of element c mod their number. */
export function elementsOf(cellType: CellType): Element[] {
  if (cellType === "triangle") return [p2p1([0, 0], [1, 0], [1, 1]), p2p1([0, 0], [1, 1], [0, 1])];
  return [q2q1(cellType === "hexahedron" ? 3 : 2)];
}

/** Which of those elements holds a point of the unit square or cube. */
export function elementAt(cellType: CellType, [x, y]: Point): number {
  return cellType === "triangle" && y > x ? 1 : 0;
}

export function createMesh({ cellType, lower, upper, solid }: Domain, cellWidth: number): Mesh {
  const dimension = cellType === "hexahedron" ? 3 : 2;
  const elements = elementsOf(cellType);
  const nodesPerCell = elements[0].nodes.length;
  const [boxesX, boxesY, boxesZ = 1] = lower.map((from, axis) => (upper[axis] - from) / cellWidth);

  // The sites are the nodes that the box would have with nothing cut out of it.
  const sitesAlong = [2 * boxesX + 1, 2 * boxesY + 1, dimension === 3 ? 2 * boxesZ + 1 : 1];
  const stride = [1, sitesAlong[0], sitesAlong[0] * sitesAlong[1]];
  const offsets = elements.flatMap(({ nodes }) => nodes.map(([i, j, k = 0]) => i + j * stride[1] + k * stride[2]));
  const cellSites = new Int32Array(boxesX * boxesY * boxesZ * offsets.length);
  let length = 0;
  for (let k = 0; k < boxesZ; k++) {
    for (let j = 0; j < boxesY; j++) {
      for (let i = 0; i < boxesX; i++) {
        if (solid?.(lower.map((from, axis) => from + ([i, j, k][axis] + 1 / 2) * cellWidth))) continue;
        const origin = 2 * (i + j * stride[1] + k * stride[2]);
        for (let a = 0; a < offsets.length; a++) cellSites[length++] = origin + offsets[a];
      }
    }
  }

  const { members: sites, renumbered: cells } = compact(cellSites.subarray(0, length), stride[2] * sitesAlong[2]);
  const coordinates = lower.map((from, axis) => {
    const along = new Float64Array(sites.length);
    for (let node = 0; node < sites.length; node++) {
      along[node] = from + ((Math.floor(sites[node] / stride[axis]) % sitesAlong[axis]) * cellWidth) / 2;
    }
    return along;
  });
  const vertices = compact(cornersOf(cells, elements[0]), sites.length).members;
  return {
    cellType,
    dimension,
    lower: [...lower],
    upper: [...upper],
    cellWidth,
    coordinates,
    nodesPerCell,
    cells,
    vertices,
  };
}

/** The corner nodes of one cell after another. */
export function cornersOf(cells: Int32Array, { nodes, corners }: Element): Int32Array {
  const result = new Int32Array((cells.length / nodes.length) * corners);
  for (let from = 0, to = 0; to < result.length; from += nodes.length) {
    for (let a = 0; a < corners; a++) result[to++] = cells[from + a];
  }
  return result;
}

/** The distinct members of a list of numbers below `limit`, ascending, and the list as positions among them. */
export function compact(list: Int32Array, limit: number): { members: Int32Array; renumbered: Int32Array } {
  const position = new Int32Array(limit);
  for (let k = 0; k < list.length; k++) position[list[k]] = 1;
  const members = new Int32Array(limit);
  let count = 0;
  for (let candidate = 0; candidate < limit; candidate++) {
    if (position[candidate] === 0) continue;
    position[candidate] = count;
    members[count++] = candidate;
  }
  const renumbered = new Int32Array(list.length);
  for (let k = 0; k < list.length; k++) renumbered[k] = position[list[k]];
  return { members: members.slice(0, count), renumbered };
}

export function nodeCount(mesh: Mesh): number {
  return mesh.coordinates[0].length;
}

export function cellCount(mesh: Mesh): number {
  return mesh.cells.length / mesh.nodesPerCell;
}

export function pointOf(mesh: Mesh, node: number): Point {
  return mesh.coordinates.map((along) => along[node]);
}
