// The symmetric scaling under which G, and the estimate C + Bᵀdiag(G)⁻¹B of the Schur complement, have unit diagonals.
// It brings any matrix into the range of single precision.
import { portable } from "@spal/kernels";
import { type HeapMatrix, heap } from "@spal/kernels/wasm";
import type { Workspace } from "../module";
import { diagonalOf, type ScaledMatrix } from "./extract";
import type { Field } from "./field";

/** A zero on the diagonal of G is raised to this fraction of a typical entry there. */
const REGULARIZATION = 1e-2;

export interface UnitScaling {
  /** 1/√|pivot| for each unknown. */
  readonly scale: Float64Array;
  /** The given shift, and what makes up for zeros on the diagonal of G. */
  readonly shift: Float64Array;
  /** The diagonal of the shifted matrix. */
  readonly diagonal: Float64Array;
  /** The diagonal of Bᵀdiag(G)⁻¹B. */
  readonly coupling: Float64Array;
}

/** The geometric mean of the nonzero sizes in a sample of the values, or 0 if there are none. */
export function typicalSize(values: Float64Array): number {
  const sizes = values.length > 4096 ? values.filter((value, i) => value !== 0 && i % 61 === 0) : values;
  let sum = 0;
  let count = 0;
  for (const value of sizes.length > 0 ? sizes : values) {
    if (value === 0) continue;
    sum += portable.log(Math.abs(value));
    count++;
  }
  return count === 0 ? 0 : portable.exp(sum / count);
}

/** The first n unknowns are primal. */
export function unitScaling(work: Workspace, A: HeapMatrix, n: number, given?: Float64Array): UnitScaling {
  const { rows } = A;
  const diagonal = diagonalOf(work, A);
  const shift = given?.slice() ?? new Float64Array(rows);
  const scale = new Float64Array(rows);
  for (let i = 0; i < rows; i++) diagonal[i] += shift[i];
  let filler = 0;
  for (let i = 0; i < n; i++) {
    if (diagonal[i] === 0) {
      filler ||=
        REGULARIZATION * (typicalSize(diagonal.subarray(0, n)) || typicalSize(heap.f64(A.value, A.entries)) || 1);
      diagonal[i] = filler;
      shift[i] += filler;
    }
    scale[i] = 1 / Math.sqrt(Math.abs(diagonal[i]));
  }
  const coupling = work.withScratch((scratch) => {
    const [primal, sums] = [scratch.copy(scale), scratch.allocate(8 * (rows - n))];
    work.run("schurDiagonal", rows - n, A.entries / 4, A.rowStart, A.column, A.value, n, primal, sums);
    return heap.f64(sums, rows - n).slice();
  });
  const typical = typicalSize(coupling) || typicalSize(diagonal) || 1;
  for (let i = n; i < rows; i++) scale[i] = 1 / Math.sqrt(coupling[i - n] + Math.abs(diagonal[i]) || typical);
  return { scale, shift, diagonal, coupling };
}

/** A under a scaling, which is copied to the heap. */
export function scaled(owner: Workspace, A: HeapMatrix, { scale, shift }: UnitScaling): ScaledMatrix {
  const address = owner.copy(scale);
  return { A, rowScale: address, columnScale: address, shift: owner.copy(shift) };
}

/** What the constant vector of a field becomes under the scaling, up to a factor. */
export function scaledConstant(field: Field, scale: Float64Array): Float32Array {
  const typical = typicalSize(scale.subarray(field.start, field.end));
  const unknowns = heap.i32(field.unknownAtNode, field.nodes);
  const constant = new Float32Array(field.nodes);
  for (let node = 0; node < field.nodes; node++) constant[node] = typical / scale[unknowns[node]];
  return constant;
}
