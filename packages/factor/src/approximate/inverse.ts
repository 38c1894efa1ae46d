import { check, InputError } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import type { HeapVector } from "../multifrontal/factorization";
import { checkOnHeap, type SaddleOptions } from "./input";
import { Workspace, wasm } from "./module";
import type { Field } from "./single/field";
import { type UnitScaling, unitScaling } from "./single/scaling";
import { type Approximable, withParts } from "./stored/with-parts";

/** A fixed linear map that approximates the inverse of a matrix. It is stored and applied in single precision. */
export interface ApproximateInverse {
  readonly size: number;
  /** The memory that it holds. */
  readonly bytes: number;
  solve(b: Float64Array): Float64Array;
  /** `solve` on the heap. b and x may be the same. */
  apply(b: HeapVector, x: HeapVector): void;
  /** Releases the memory. A second call does nothing. */
  dispose(): void;
}

/** An approximate inverse on vectors of lanes: x ≈ A⁻¹b, for distinct b and x. It leaves b as it is. */
export interface LaneSolver {
  solve(b: number, x: number): void;
}

/** An approximate inverse of a matrix under its unit scaling, on one vector of lanes for each field. */
export interface ScaledInverse {
  readonly fields: readonly Field[];
  /** It may overwrite b. */
  solve(b: readonly number[], x: readonly number[]): void;
}

function onDoubles(owner: Workspace, { A: { size }, scale }: UnitScaling, inverse: ScaledInverse): ApproximateInverse {
  const { fields } = inverse;
  const [input, output] = [0, 1].map(() => fields.map((field) => owner.lanes(field.nodes)));
  let disposed = false;

  function convert(kernel: "pack" | "unpack", operands: (k: number) => number[]): void {
    fields.forEach(({ nodes, unknownInLane }, k) => {
      owner.run(kernel, nodes, 4 * nodes, unknownInLane, ...operands(k));
    });
  }

  function apply(b: HeapVector, x: HeapVector): void {
    if (disposed) throw new InputError("inverse", "The approximate inverse has been disposed.");
    checkOnHeap({ b, x }, size);
    // A power of two brings b into the range of single precision, and changes no digit.
    const exponent = Math.round(Math.log2(wasm.exports.largestScaled(size, b.address, scale) || 1));
    const unit = 2 ** Math.max(Math.min(exponent, 1000), -1000);
    convert("pack", (k) => [b.address, scale, 1 / unit, input[k]]);
    inverse.solve(input, output);
    convert("unpack", (k) => [output[k], scale, unit, x.address]);
  }

  return {
    size,
    bytes: owner.bytes,
    apply,
    solve(b: Float64Array): Float64Array {
      check.finiteArray("b", b, size);
      return owner.withScratch((scratch) => {
        const vector = { address: scratch.copy(Float64Array.from(b)) };
        apply(vector, vector);
        return heap.f64(vector.address, size).slice();
      });
    },
    dispose(): void {
      disposed = true;
      owner.dispose();
    },
  };
}

/** Checks the input and builds an approximation. `own` names its options beyond those that all have. */
export function approximate(
  input: Approximable,
  options: SaddleOptions,
  own: readonly string[],
  build: (owner: Workspace, matrix: UnitScaling) => ScaledInverse,
): ApproximateInverse {
  return withParts(input, options, own, (A, threads) => {
    const owner = new Workspace(threads);
    try {
      return owner.withScratch((scratch) => {
        const matrix = unitScaling(owner, scratch, A, options.shift);
        return onDoubles(owner, matrix, build(owner, matrix));
      });
    } catch (error) {
      owner.dispose();
      throw error;
    }
  });
}
