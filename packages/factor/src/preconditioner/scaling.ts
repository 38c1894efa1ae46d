// The symmetric scaling under which G, and the estimate C + Bᵀdiag(G)⁻¹B of the Schur complement, have unit diagonals.
// It brings any matrix into the range of single precision.

import { portable } from "@spal/kernels";
import { type BlockedMatrix, type Field, heap, type ScaledMatrix, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "./module";

/** A zero on the diagonal of G is raised to this fraction of a typical entry there. */
const REGULARIZATION = 1e-2;
/** About how many of a long array of values are read for their typical size. */
const SAMPLES = 150;

/** The scale is 1/√|pivot|. The diagonal has the given shift, and what makes up for zeros in that of G. */
export interface UnitScaling extends ScaledMatrix {
  /** The diagonal of Bᵀdiag(G)⁻¹B. */
  readonly coupling: Float64Array;
}

/** The geometric mean of the nonzero sizes in a sample of the values, or 0 if there are none. */
export function typicalSize(values: Float32Array | Float64Array): number {
  // A stride that is prime to 30 falls in with no short pattern of the values.
  const stride = 30 * Math.floor(values.length / SAMPLES / 30) + 1;
  const sample: number[] = [];
  for (let i = 0; i < values.length; i += stride) if (values[i] !== 0) sample.push(values[i]);
  let sum = 0;
  let count = 0;
  for (const value of sample.length > 0 ? sample : values) {
    if (value === 0) continue;
    sum += portable.log(Math.abs(value));
    count++;
  }
  return count === 0 ? 0 : portable.exp(sum / count);
}

function fillZeros(A: BlockedMatrix, diagonal: Float64Array): void {
  const entries = Float64Array.from(A.blocks, ({ value, entries }) => typicalSize(heap.f64(value, entries)));
  const filler = REGULARIZATION * (typicalSize(diagonal) || typicalSize(entries) || 1);
  for (let i = 0; i < diagonal.length; i++) diagonal[i] ||= filler;
}

/** The scaling of A + diag(shift). The scale belongs to `owner`, and the diagonal to `scratch`. */
export function unitScaling(owner: Workspace, scratch: Workspace, A: BlockedMatrix, shift?: Float64Array): UnitScaling {
  const { size, n } = A;
  const [scale, diagonal, sums] = [owner.allocate(8 * size), scratch.zeros(8 * size), scratch.zeros(8 * (size - n))];
  if (shift !== undefined) heap.f64(diagonal, size).set(shift);
  for (const { address, top, left, rows } of A.blocks) {
    if (top === left) owner.run(wasm.kernels.addDiagonal, rows, 40 * rows, address, diagonal);
  }
  A.ghosts?.update(diagonal);
  if (wasm.exports.scaleByDiagonal(n, diagonal, scale) > 0) {
    fillZeros(A, heap.f64(diagonal, n));
    wasm.exports.scaleByDiagonal(n, diagonal, scale);
  }
  A.ghosts?.update(scale);
  const lower = A.blocks.find(({ top, left }) => top > left);
  if (lower !== undefined) owner.run(wasm.kernels.schurDiagonal, lower.rows, lower.entries, lower.address, scale, sums);

  const [coupling, entries, scales] = [
    heap.f64(sums, size - n).slice(),
    heap.f64(diagonal, size),
    heap.f64(scale, size),
  ];
  const typical = typicalSize(coupling) || typicalSize(entries) || 1;
  for (let i = n; i < size; i++) scales[i] = 1 / Math.sqrt(coupling[i - n] + Math.abs(entries[i]) || typical);
  A.ghosts?.update(scale);
  return { A, scale, diagonal, coupling };
}

/** What the constant vector of a field becomes under the scaling, up to a factor. The address of an f32 array. */
export function scaledConstant(owner: Workspace, { start, end, nodes, unknownAtNode }: Field, scale: number): number {
  const constant = owner.allocate(4 * nodes);
  const typical = owner.max(typicalSize(heap.f64(scale + 8 * start, end - start)));
  owner.run(wasm.kernels.divideAtNodes, nodes, 3 * nodes, unknownAtNode, typical, scale, constant);
  return constant;
}

/** A multiple of the scaled diagonal at the nodes of a field. The address of an f32 array. */
export function scaledDiagonal(
  owner: Workspace,
  { nodes, unknownAtNode }: Field,
  matrix: ScaledMatrix,
  factor = 1,
): number {
  const entries = owner.allocate(4 * nodes);
  owner.run(
    wasm.kernels.scaledDiagonal,
    nodes,
    2 * nodes,
    unknownAtNode,
    factor,
    matrix.diagonal,
    matrix.scale,
    entries,
  );
  return entries;
}
