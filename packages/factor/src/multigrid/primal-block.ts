// G under its scaling, in the form that suits its components, with what multigrid should know of its smooth vectors.

import { check, InputError } from "@spal/kernels";
import {
  extractBlock,
  extractPointBlocks,
  type Field,
  type Float32Matrix,
  fieldOf,
  heap,
  LANES,
  SAME,
  type ScaledMatrix,
  traces,
  type Workspace,
} from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { scaledConstant, scaledDiagonal, typicalSize } from "../preconditioner/scaling";
import { labelComponents } from "./components";
import { allocateNearNullSpace, type NearNullSpace } from "./rigid-body";
import { MOST_NEAR_NULL } from "./tuning";

/** What a caller may know of G. Each array has an entry for each unknown, of which those of the multipliers are not read. */
export interface SmoothVectors {
  /** The x, y and, in space, z of the point at which each unknown lies, from which the rotations of a body follow. */
  coordinates?: readonly ArrayLike<number>[];
  /** Up to six vectors that G nearly annihilates away from its boundary conditions, such as the rigid-body modes. */
  nearNullSpace?: readonly ArrayLike<number>[];
}

export interface PrimalBlock {
  /** G as it acts on vectors of lanes: one copy of a repeated block, or point blocks. */
  readonly G: Float32Matrix;
  /** The mean of the components' diagonal blocks. It is G itself unless G has point blocks. */
  readonly F: Float32Matrix;
  /** The lanes in use. */
  readonly copies: number;
  /** f32[nodes]: a vector that F nearly annihilates. */
  readonly smooth: number;
  /** f32[nodes]: the diagonal of F. */
  readonly diagonal: number;
  /** u8[nodes]: the component of each row, where a scalar G couples several. */
  readonly components?: number;
  /** Present if G has point blocks. */
  readonly vector?: VectorField;
}

export interface VectorField {
  /** Whether G is close to copies of F. */
  readonly similar: boolean;
  /** The translation by (1, 1, 1) as a vector of lanes, with a zero where a lane is fixed or not in use. */
  readonly constant: number;
  /** The caller's coordinates, as a vector of lanes. */
  readonly coordinates?: number;
  readonly nearNull?: NearNullSpace;
}

export function checkSmoothVectors({ coordinates, nearNullSpace }: SmoothVectors, size?: number): void {
  const lists = [
    ["coordinates", coordinates, 3],
    ["nearNullSpace", nearNullSpace, MOST_NEAR_NULL],
  ] as const;
  for (const [name, vectors, most] of lists) {
    if (vectors === undefined) continue;
    if (!Array.isArray(vectors) || vectors.length === 0 || vectors.length > most) {
      check.refuse(name, `a list of 1 to ${most} arrays, each with an entry for each unknown`, vectors);
    }
    for (const [k, vector] of vectors.entries()) check.finiteArray(`${name}[${k}]`, vector, size ?? vector?.length);
  }
  if (coordinates && nearNullSpace) throw new InputError("coordinates", "Give coordinates or nearNullSpace, not both.");
}

/** Writes a vector of the unknowns, under the scaling, to a vector of lanes, with a typical entry of 1. */
function scaleToLanes({ scale }: ScaledMatrix, field: Field, entryOf: (i: number) => number, lanes: number): void {
  const scaled = heap.f64(scale, field.end).map((entry, i) => entryOf(i) / entry);
  const typical = typicalSize(scaled) || 1;
  const [laneOf, to] = [heap.i32(field.laneOf, field.end), heap.f32(lanes, LANES * field.nodes)];
  for (let i = 0; i < field.end; i++) to[laneOf[i]] = scaled[i] / typical;
}

function scalarBlock(
  owner: Workspace,
  matrix: ScaledMatrix,
  field: Field,
  { nearNullSpace }: SmoothVectors,
): PrimalBlock {
  const { nodes, copies } = field;
  const G = extractBlock(owner, matrix, { field, by: "node" });
  const smooth = scaledConstant(owner, field, matrix.scale);
  if (nearNullSpace !== undefined) {
    const [entries, unknowns] = [heap.f32(smooth, nodes), heap.i32(field.unknownAtNode, nodes)];
    const typical = typicalSize(Float64Array.from(unknowns, (i) => nearNullSpace[0][i]));
    // The vector is divided by, so a zero stays as it is in the constant.
    for (let node = 0; node < nodes; node++) entries[node] *= nearNullSpace[0][unknowns[node]] / typical || 1;
  }
  const components = labelComponents(owner, nodes, matrix.A.components);
  return { G, F: G, copies, smooth, diagonal: scaledDiagonal(owner, field, matrix), components };
}

/** It gives the components of each node one scale, so that their blocks can be averaged and rotated. */
function vectorBlock(owner: Workspace, matrix: ScaledMatrix, field: Field, given: SmoothVectors): PrimalBlock {
  const { A, scale, diagonal } = matrix;
  const { nodes, copies, unknownInLane } = field;
  const [smooth, constant] = [owner.allocate(4 * nodes), owner.lanes(nodes)];
  const typical = owner.max(typicalSize(heap.f64(scale, A.n)));
  owner.run(
    wasm.kernels.scaleByNodes,
    nodes,
    60 * nodes,
    A.blocks[0]?.address ?? 0,
    unknownInLane,
    diagonal,
    typical,
    scale,
    smooth,
    constant,
  );
  A.ghosts?.update(scale);
  const G = extractPointBlocks(owner, matrix, field);

  let coordinates: number | undefined;
  if (given.coordinates?.length === copies) {
    const axes = given.coordinates;
    coordinates = owner.lanes(nodes);
    // About a point of the body, since single precision would lose the differences far from the origin.
    const fromFirst = (i: number, axis: ArrayLike<number>): number => axis[i] - axis[0];
    scaleToLanes(matrix, field, (i) => fromFirst(i, axes[heap.i32(field.laneOf + 4 * i, 1)[0] & 3]), coordinates);
  }
  const nearNull = given.nearNullSpace && allocateNearNullSpace(owner, nodes, given.nearNullSpace.length);
  for (const [k, vector] of given.nearNullSpace?.entries() ?? []) {
    const lanes = (nearNull as NearNullSpace).vectors + 16 * nodes * k;
    scaleToLanes(matrix, field, (i) => vector[i], lanes);
    owner.run(wasm.kernels.maskLanes, nodes, nodes, constant, lanes);
  }
  const similar =
    A.components.blocks === "similar" && owner.sum(wasm.exports.countPartlyFixed(nodes, copies, constant)) === 0;
  const F = traces(owner, G, 1 / copies);
  const vector = { similar, constant, coordinates, nearNull };
  return { G, F, copies, smooth, diagonal: scaledDiagonal(owner, field, matrix), vector };
}

/** Arranges the primal unknowns in nodes, and extracts G. It may change their scale, so it comes before any other block. */
export function primalBlock(
  owner: Workspace,
  matrix: ScaledMatrix,
  given: SmoothVectors,
): { field: Field; primal: PrimalBlock } {
  const { n, components } = matrix.A;
  const { count, nodeStride, componentStride, blocks } = components;
  const coupled = blocks === "coupled" || blocks === "similar";
  if (owner.sum(n) > 0 && count <= 3 && (coupled || (given.nearNullSpace?.length ?? 0) > 1)) {
    const field = fieldOf(owner, matrix.A, "primal", components);
    return { field, primal: vectorBlock(owner, matrix, field, given) };
  }
  // A shift of the diagonal may tell copies apart.
  const repeats =
    !coupled && wasm.exports.vectorRepeats(n / count, count, nodeStride, componentStride, SAME, matrix.diagonal);
  const field = fieldOf(owner, matrix.A, "primal", owner.sum(Number(!repeats)) === 0 ? components : undefined);
  return { field, primal: scalarBlock(owner, matrix, field, given) };
}
