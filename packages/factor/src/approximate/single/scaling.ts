// The symmetric scaling under which G, and the estimate C + Bᵀdiag(G)⁻¹B of the Schur complement, have unit diagonals.
// It brings any matrix into the range of single precision.
import { portable } from "@spal/kernels";
import { heap, type PlacedBlock } from "@spal/kernels/wasm";
import { type Source, seek } from "../source";
import type { ScaledMatrix } from "./extract";
import type { Field } from "./field";

/** A zero on the diagonal of G is raised to this fraction of a typical entry there. */
const REGULARIZATION = 1e-2;

export interface UnitScaling extends ScaledMatrix {
  /** 1/√|pivot| for each unknown. */
  readonly scale: Float64Array;
  /** The diagonal of the matrix, with the given shift and with what makes up for zeros in that of G. */
  readonly diagonal: Float64Array;
  /** The diagonal of Bᵀdiag(G)⁻¹B. */
  readonly coupling: Float64Array;
}

/** The geometric mean of the nonzero sizes in a sample of the values, or 0 if there are none. */
export function typicalSize(values: Float32Array | Float64Array): number {
  const sample: number[] = [];
  for (let i = 0; values.length > 4096 && i < values.length; i += 61) if (values[i] !== 0) sample.push(values[i]);
  let sum = 0;
  let count = 0;
  for (const value of sample.length > 0 ? sample : values) {
    if (value === 0) continue;
    sum += portable.log(Math.abs(value));
    count++;
  }
  return count === 0 ? 0 : portable.exp(sum / count);
}

function diagonalOf(A: Source): Float64Array {
  const diagonal = new Float64Array(A.rows);
  for (const block of A.blocks()) {
    const { top, left, rows, rowStart, column, value } = block;
    for (let i = 0; top === left && i < rows; i++) {
      const k = seek(block, i, i);
      if (k < rowStart[i + 1] && column[k] === i) diagonal[top + i] = value[k];
    }
  }
  return diagonal;
}

/** Adds (aᵢⱼ·scale[j])² to coupling[i − n], for the entries of a block in rows i ≥ n and columns j < n. */
function addCoupling(block: PlacedBlock, n: number, scale: Float64Array, coupling: Float64Array): void {
  const { top, left, rows, rowStart, column, value } = block;
  for (let i = Math.max(n - top, 0); i < rows; i++) {
    let sum = coupling[top + i - n];
    for (let k = rowStart[i], end = seek(block, i, n - left); k < end; k++) {
      const scaled = value[k] * scale[left + column[k]];
      sum += scaled * scaled;
    }
    coupling[top + i - n] = sum;
  }
}

function typicalEntry(A: Source): number {
  return typicalSize(Float64Array.from(A.blocks(), ({ value }) => typicalSize(value)));
}

/** The scaling of A + diag(shift), whose first n unknowns are primal. */
export function unitScaling(A: Source, n: number, shift?: Float64Array): UnitScaling {
  const { rows } = A;
  const diagonal = diagonalOf(A);
  const scale = new Float64Array(rows);
  if (shift !== undefined) for (let i = 0; i < rows; i++) diagonal[i] += shift[i];
  let filler = 0;
  for (let i = 0; i < n; i++) {
    if (diagonal[i] === 0) {
      filler ||= REGULARIZATION * (typicalSize(diagonal.subarray(0, n)) || typicalEntry(A) || 1);
      diagonal[i] = filler;
    }
    scale[i] = 1 / Math.sqrt(Math.abs(diagonal[i]));
  }
  const coupling = new Float64Array(rows - n);
  for (const block of A.blocks()) addCoupling(block, n, scale, coupling);
  const typical = typicalSize(coupling) || typicalSize(diagonal) || 1;
  for (let i = n; i < rows; i++) scale[i] = 1 / Math.sqrt(coupling[i - n] + Math.abs(diagonal[i]) || typical);
  return { A, scale, diagonal, coupling };
}

/** What the constant vector of a field becomes under the scaling, up to a factor. */
export function scaledConstant(field: Field, scale: Float64Array): Float32Array {
  const typical = typicalSize(scale.subarray(field.start, field.end));
  const unknowns = heap.i32(field.unknownAtNode, field.nodes);
  const constant = new Float32Array(field.nodes);
  for (let node = 0; node < field.nodes; node++) constant[node] = typical / scale[unknowns[node]];
  return constant;
}
