// The system that an update is timed on: WKW·z = Wb, for a diagonal W that differs from 1 by up to a third at the
// primal unknowns. Nearly every value changes, while the pattern, any symmetry and the consistency of a singular system
// stay. python/system.py has the same W.
import { CsrMatrix } from "@spal/kernels";
import type { AssembledSystem, BlockSystem } from "@spal/solvers";
import type { StoredSystem } from "./stored";

export interface Equations {
  readonly K: CsrMatrix;
  readonly b: Float64Array;
}

function weightsOf(system: StoredSystem): Float64Array {
  const weights = new Float64Array(system.facts.shapes.K[0]).map((_, i) => 1 + (((7 * i) % 11) - 5) / 16);
  for (const i of system.multipliers) weights[i] = 1;
  return weights;
}

function weigh(A: CsrMatrix, left: Float64Array, right: Float64Array): CsrMatrix {
  const { rows, columns, rowStart, column } = A;
  const value = new Float64Array(A.entries);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) value[k] = A.value[k] * (left[i] * right[column[k]]);
  }
  return CsrMatrix.fromCsr({ rows, columns, rowStart, column, value });
}

const weighedSide = (system: StoredSystem, weights: Float64Array): Float64Array =>
  system.vector("b").map((entry, i) => weights[i] * entry);

export function withNewValues(system: StoredSystem): Equations {
  const weights = weightsOf(system);
  return { K: weigh(system.matrix("K"), weights, weights), b: weighedSide(system, weights) };
}

/** The same in the form of `StoredSystem.input`. */
export function inputWithNewValues(system: StoredSystem): BlockSystem | AssembledSystem {
  if (!system.inBlocks) return withNewValues(system);
  const { n } = system.label;
  const weights = weightsOf(system);
  const b = weighedSide(system, weights);
  return {
    G: weigh(system.matrix("G"), weights, weights),
    B: weigh(system.matrix("B"), weights, weights.subarray(n)),
    f: b.subarray(0, n),
    g: b.subarray(n),
  };
}
