import type { Leftovers } from "@spal/core";
import { CsrMatrix, check, InputError, type Matrix } from "@spal/kernels";
import {
  Arena,
  copyToHeap,
  defaultThreads,
  type HeapMatrix,
  heap,
  type Partition,
  runBlocks,
  withArena,
} from "@spal/kernels/wasm";
import { wasm } from "../module";
import { detectMultipliers, type Evidence } from "./detect";
import { readAssembled } from "./matrices";
import { takeSurvey } from "./survey";
import type { AssembledMatrix, MatrixLike, Multipliers } from "./system";

/** How an assembled matrix is read as [G B; −Bᵀ C]. */
export interface Split {
  /** The indices of the primal unknowns, ascending. */
  readonly primal: Int32Array;
  /** The indices of the multipliers, ascending. None for a matrix without the structure of a saddle point. */
  readonly multipliers: Int32Array;
  /** The sign, ±1, by which each row is multiplied. */
  readonly rowSigns: Float64Array;
  readonly evidence: Evidence | "given";
}

/** 1 for each multiplier among `count` unknowns from `first` on, in a system of order `size`. */
export function readMultipliers(given: Multipliers, size: number, first: number = 0, count: number = size): Uint8Array {
  const flags = new Uint8Array(count);
  if (typeof given !== "object" || given === null)
    check.refuse("multipliers", "{ last }, { every } or a list of indices", given);
  if ("length" in given) {
    const indices = typeof given[0] === "bigint" ? Array.from(given, Number) : given;
    check.indexArray("multipliers", indices, size);
    for (let k = 0; k < indices.length; k++) {
      const i = indices[k] - first;
      if (i >= 0 && i < count && flags[i]++ > 0)
        check.refuse("multipliers", "an index not named before", indices[k], k);
    }
    return flags;
  }
  check.keys("multipliers", given, "every" in given ? ["every"] : ["last", "every"], "key");
  if (!("every" in given)) {
    return flags.fill(1, Math.max(size - check.integer("multipliers.last", given.last, 0, size) - first, 0));
  }
  const stride = check.integer("multipliers.every", given.every, 2, Math.max(size, 2));
  return flags.map((_, i) => Number((first + i) % stride === stride - 1));
}

/** How a matrix is to be read. */
export interface Reading {
  /** Whether the primal rows are negated if G is negative. */
  readonly orient: boolean;
  readonly threads?: number;
  /** Whether the copy of K that is made on the heap goes to the caller, who has to free it. */
  readonly keepsCopy?: boolean;
}

type FoundSplit = Partition & Leftovers & Pick<Split, "evidence"> & { readonly flags: Uint8Array };

/** Rough nanoseconds to find the sign of a row. */
const SIGN_COST = 10;

function orderOf(flags: number, size: number, arena: Arena): Pick<FoundSplit, "order" | "split" | "flags"> {
  const order = arena.allocate(4 * size);
  const split = wasm.exports.orderUnknowns(size, flags, order);
  return { order: new Int32Array(heap.i32(order, size)), split, flags: new Uint8Array(heap.u8(flags, size)) };
}

function splitEntries(K: CsrMatrix, copy: HeapMatrix, given: Uint8Array | undefined, reading: Reading): FoundSplit {
  const { orient, threads = defaultThreads() } = reading;
  const { rows } = K;
  return withArena((arena) => {
    const survey = takeSurvey(K, copy, threads, arena);
    const { record } = survey;
    const [flags, signs] = [given ? arena.copy(given) : arena.allocate(rows), arena.allocate(rows)];
    const evidence = given ? "given" : detectMultipliers(survey, flags);
    const args = [record, flags, orient ? wasm.exports.primalSign(record, flags) : 1, signs];
    runBlocks(threads, rows, SIGN_COST * rows, [{ kernel: wasm.kernels.signRows, args }]);
    const rowSigns = new Int8Array(new Uint8Array(heap.u8(signs, rows)).buffer);
    return { ...orderOf(flags, rows, arena), rowSigns, evidence, hasEmptyRow: wasm.exports.hasEmptyRow(record) !== 0 };
  });
}

/** The multipliers come last. `given` has a 1 for each, if they are known. */
export function splitMatrix(K: Matrix, given: Uint8Array | undefined, reading: Reading): FoundSplit {
  return withArena((arena) => {
    if (K instanceof CsrMatrix) {
      const copy = { K: copyToHeap(K, arena), arena: new Arena() };
      const found = splitEntries(K, copy.K, given, reading);
      if (!reading.keepsCopy) return found;
      copy.arena.adopt(arena);
      return { ...found, copy };
    }
    if (given === undefined) {
      throw new InputError("multipliers", "A matrix-free K needs `multipliers`, since its entries cannot be examined.");
    }
    const rowSigns = new Int8Array(K.rows).fill(1);
    return { ...orderOf(arena.copy(given), K.rows, arena), rowSigns, evidence: "given", hasEmptyRow: false };
  });
}

export const flagsOf = ({ K, multipliers }: AssembledMatrix): Uint8Array | undefined =>
  multipliers === undefined ? undefined : readMultipliers(multipliers, K.rows);

/** The split and the signs that `solve` finds for an assembled matrix. */
export function findSplit(matrix: AssembledMatrix<MatrixLike>): Split {
  const read = readAssembled(matrix);
  const { order, split, rowSigns: signs, evidence } = splitMatrix(read.K, flagsOf(read), { orient: true });
  return {
    primal: order.slice(0, split),
    multipliers: order.slice(split),
    rowSigns: new Float64Array(signs),
    evidence,
  };
}
