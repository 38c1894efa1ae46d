// The blocks of a square matrix under a split, in the matrix's own signs.
import type { CsrMatrix } from "@spal/kernels";
import type { Split } from "@spal/solvers";
import { forEachNonzero, lineMaxima, magnitudeRange, type Range } from "./entries";

export interface BlockFacts {
  readonly nonzeros: number;
  readonly symmetric: boolean;
  readonly magnitudes?: Range;
  readonly diagonal: { readonly positive: number; readonly negative: number; readonly zero: number };
}

export interface StructureFacts {
  readonly symmetric: boolean;
  readonly symmetricPattern: boolean;
  /** K₂₁ = K₁₂ᵀ, K₂₁ = −K₁₂ᵀ, neither, or both blocks zero. */
  readonly coupling: "symmetric" | "skew" | "neither" | "none";
  readonly G: BlockFacts;
  readonly C: BlockFacts;
}

/** Entries mirror each other if they differ by less than this fraction of the largest entries of their unknowns. */
const MIRRORED = 1e-12;

function examineBlock(K: CsrMatrix, unknowns: Int32Array, symmetric: boolean): BlockFacts {
  const block = K.submatrix(unknowns, unknowns);
  const count = (values: Float64Array, holds: (value: number) => boolean): number =>
    values.reduce((sum, value) => sum + Number(holds(value)), 0);
  const diagonal = block.diagonal();
  const [positive, negative] = [count(diagonal, (value) => value > 0), count(diagonal, (value) => value < 0)];
  return {
    nonzeros: count(block.value, (value) => value !== 0),
    symmetric,
    magnitudes: magnitudeRange(block.value),
    diagonal: { positive, negative, zero: unknowns.length - positive - negative },
  };
}

export function examineStructure(K: CsrMatrix, { primal, multipliers }: Split): StructureFacts {
  const [ofRow, ofColumn] = lineMaxima(K);
  const scale = ofRow.map((size, i) => Math.max(size, ofColumn[i]));
  const isMultiplier = new Uint8Array(K.rows);
  for (const i of multipliers) isMultiplier[i] = 1;
  // The sum of two flags names the block of an entry: G, the coupling, or C.
  const symmetric = [true, true, true];
  let [skew, symmetricPattern] = [true, true];
  forEachNonzero(K, (i, j, value) => {
    const block = isMultiplier[i] + isMultiplier[j];
    const mirror = K.get(j, i);
    const allowed = MIRRORED * Math.min(scale[i], scale[j]);
    if (Math.abs(value - mirror) > allowed) symmetric[block] = false;
    if (block === 1 && Math.abs(value + mirror) > allowed) skew = false;
    if (mirror === 0 && Math.abs(value) > allowed) symmetricPattern = false;
  });
  return {
    symmetric: !symmetric.includes(false),
    symmetricPattern,
    coupling: symmetric[1] ? (skew ? "none" : "symmetric") : skew ? "skew" : "neither",
    G: examineBlock(K, primal, symmetric[0]),
    C: examineBlock(K, multipliers, symmetric[2]),
  };
}
