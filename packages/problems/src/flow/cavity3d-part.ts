// One process's rows of cavity3d. The cube is cut into a grid of boxes of cells. A part has the nodes of its box, less
// those on the faces that it shares with a later box, and assembles the cells that touch them.
import { CsrMatrix } from "@spal/kernels";
import { assemble, createPattern } from "../elements/assemble";
import { dirichletData } from "../elements/boundary";
import { convectionDiffusion } from "../elements/convection";
import { eliminateFromG, liftIntoF } from "../elements/eliminate";
import { type Mesh, nodeCount, pointOf } from "../elements/mesh";
import { quadraticSpace } from "../elements/space";
import type { ProblemPart } from "../problem";
import { BoxGrid } from "./box-grid";
import { cavity3d, recirculatingWind } from "./flows";
import { incompressibility } from "./incompressibility";
import { flowMesh, windAtNodes } from "./oseen";

/** The blocks on the cells around a box. They are those of the whole cube in the rows of the box's own nodes. */
function assembleAround(mesh: Mesh, viscosity: number) {
  const isOnWall = (point: readonly number[]): boolean => point.some((coordinate) => Math.abs(coordinate) === 1);
  const along = dirichletData(mesh, (point) => (isOnWall(point) ? cavity3d.boundarySpeed(point) : undefined));
  const across = { isFixed: along.isFixed, value: new Float64Array(along.value.length) };
  const { B, g } = incompressibility(mesh, [along, across, across]);
  const pattern = createPattern(quadraticSpace(mesh), quadraticSpace(mesh));
  const whole = assemble(pattern, convectionDiffusion(mesh, viscosity, windAtNodes(mesh, recirculatingWind)));
  const f = liftIntoF(whole, along);
  return { F: eliminateFromG(whole, along.isFixed), B, f, g };
}

/** A row of a block, with its columns renamed: j becomes names[j] + offset. */
type Piece = readonly [block: CsrMatrix, row: number, names: Int32Array, offset: number];

function joinPieces(rows: number, columns: number, piecesOf: (i: number) => Piece[]): CsrMatrix {
  const rowStart = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) {
    const lengths = piecesOf(i).map(([block, row]) => block.rowStart[row + 1] - block.rowStart[row]);
    rowStart[i + 1] = lengths.reduce((sum, length) => sum + length, rowStart[i]);
  }
  const [column, value] = [new Int32Array(rowStart[rows]), new Float64Array(rowStart[rows])];
  for (let i = 0, to = 0; i < rows; i++) {
    for (const [block, row, names, offset] of piecesOf(i)) {
      for (let k = block.rowStart[row], end = block.rowStart[row + 1]; k < end; k++, to++) {
        column[to] = names[block.column[k]] + offset;
        value[to] = block.value[k];
      }
    }
  }
  return CsrMatrix.adopt({ rows, columns, rowStart, column, value });
}

export function cavity3dPart(level: number, viscosity: number, part: number, parts: number): ProblemPart {
  const cells = 2 ** (level - 1);
  const grid = new BoxGrid(cells, parts);
  const [lower, upper] = grid.cellsAround(part).map((corner) => corner.map((cell) => (2 * cell) / cells - 1));
  const mesh = flowMesh({ ...cavity3d, lower, upper }, level);
  const { F, B, f, g } = assembleAround(mesh, viscosity);
  const nodes = nodeCount(mesh);

  const sites = Array.from({ length: nodes }, (_, node) => pointOf(mesh, node).map((x) => (x + 1) * cells));
  const velocity = Int32Array.from(sites, (site) => grid.velocityAt(site));
  const pressure = mesh.vertices.map((node) => grid.pressureAt(sites[node]));
  const velocities = new Int32Array(3 * nodes).map((_, i) => velocity[i % nodes] + Math.floor(i / nodes));
  const { first, primal, count } = grid.unknownsOf(part);
  const [side, vertexSide] = [2 * cells + 1, cells + 1];
  const [n, m] = [3 * side ** 3, vertexSide ** 3];

  // For each row: its node or vertex in the mesh, its right-hand side, and its index in the whole problem.
  const [source, b, unknowns] = [new Int32Array(count), new Float64Array(count), new Int32Array(count)];
  const ordinal = ([x, y, z]: number[], length: number): number => x + length * (y + length * z);
  const owns = (unknown: number): boolean => unknown >= first && unknown < first + count;
  velocities.forEach((unknown, i) => {
    if (!owns(unknown)) return;
    const [node, axis] = [i % nodes, Math.floor(i / nodes)];
    source[unknown - first] = node;
    b[unknown - first] = axis === 0 ? f[node] : 0;
    unknowns[unknown - first] = axis * side ** 3 + ordinal(sites[node], side);
  });
  pressure.forEach((unknown, vertex) => {
    if (!owns(unknown)) return;
    source[unknown - first] = vertex;
    b[unknown - first] = g[vertex];
    unknowns[unknown - first] =
      n +
      ordinal(
        sites[mesh.vertices[vertex]].map((k) => k / 2),
        vertexSide,
      );
  });

  // With its rows in the order of the new numbering, the transpose of B has its columns in that order.
  const order = velocities.map((_, i) => i).sort((i, j) => velocities[i] - velocities[j]);
  const lowerLeft = B.submatrix(
    order,
    pressure.map((_, j) => j),
  ).negatedTranspose();
  const ordered = order.map((i) => velocities[i]);
  const K = joinPieces(count, n + m, (i) =>
    i < primal
      ? [
          [F, source[i], velocity, i % 3],
          [B, (i % 3) * nodes + source[i], pressure, 0],
        ]
      : [[lowerLeft, source[i], ordered, 0]],
  );
  const multipliers = new Int32Array(count - primal).map((_, k) => first + primal + k);
  return { K, b, multipliers, unknowns, n, m };
}
