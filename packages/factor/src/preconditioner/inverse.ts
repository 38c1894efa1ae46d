import { check, InputError } from "@spal/kernels";
import { checkOnHeap, type Field, heap, Workspace } from "@spal/kernels/wasm";
import type { HeapVector } from "../multifrontal/factorization";
import { type Approximable, type SaddleOptions, withStored } from "./input";
import { wasm } from "./module";
import type { Preconditioner } from "./preconditioner";
import { type UnitScaling, unitScaling } from "./scaling";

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

/** A preconditioner for a matrix under its unit scaling, whose vectors hold the lanes of these fields in turn. */
export interface OnFields {
  readonly fields: readonly Field[];
  readonly preconditioner: Preconditioner;
}

/** The same for the matrix itself, on vectors of doubles. `scale` is the f64[size] of the scaling. It takes over `owner`. */
export function onDoubles(owner: Workspace, size: number, scale: number, built: OnFields): ApproximateInverse {
  const { fields, preconditioner } = built;
  const [input, output] = [0, 1].map(() => owner.lanes(fields.reduce((sum, { nodes }) => sum + nodes, 0)));
  let disposed = false;

  function eachField(convert: (field: Field, offset: number) => void): void {
    let offset = 0;
    for (const field of fields) {
      convert(field, offset);
      offset += 16 * field.nodes;
    }
  }

  function apply(b: HeapVector, x: HeapVector): void {
    if (disposed) throw new InputError("inverse", "The approximate inverse has been disposed.");
    checkOnHeap({ b, x }, size);
    // A power of two brings b into the range of single precision, and changes no digit.
    const exponent = Math.round(Math.log2(owner.max(wasm.exports.largestScaled(size, b.address, scale)) || 1));
    const unit = 2 ** Math.max(Math.min(exponent, 1000), -1000);
    eachField(({ nodes, unknownInLane }, offset) =>
      owner.run(wasm.kernels.pack, nodes, 4 * nodes, unknownInLane, b.address, scale, 1 / unit, input + offset),
    );
    preconditioner.solve(input, output);
    eachField(({ nodes, unknownInLane }, offset) =>
      owner.run(wasm.kernels.unpack, nodes, 4 * nodes, unknownInLane, output + offset, scale, unit, x.address),
    );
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
  build: (owner: Workspace, matrix: UnitScaling) => OnFields,
): ApproximateInverse {
  return withStored(input, options, own, (A, threads) => {
    const owner = new Workspace(threads, A.ghosts?.peers);
    try {
      return owner.withScratch((scratch) => {
        const matrix = unitScaling(owner, scratch, A, options.shift);
        return onDoubles(owner, A.size, matrix.scale, build(owner, matrix));
      });
    } catch (error) {
      owner.dispose();
      throw error;
    }
  });
}
