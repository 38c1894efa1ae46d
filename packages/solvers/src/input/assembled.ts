import { type Leftovers, SaddleSystem } from "@spal/core";
import { CsrMatrix, check, type LinearOperator, type Matrix } from "@spal/kernels";
import { heap, keepsOrder, type Partition, withArena } from "@spal/kernels/wasm";
import { wasm } from "../module";
import { readAssembled, transposeOf } from "./matrices";
import { flagsOf, type Reading, splitMatrix } from "./split";
import { checkRightHandSide } from "./strays";
import type { AssembledMatrix, AssembledRightHandSide, MatrixLike } from "./system";
import type { Translation } from "./translation";

type Solution = { z: Float64Array; x: Float64Array; y: Float64Array };
type AssembledTranslation = Translation<Partial<AssembledMatrix<MatrixLike>>, AssembledRightHandSide, Solution>;

/** A vector in the partition's order ("gather") or back in the caller's ("scatter"). Without `signs` it keeps its own. */
function reorder(
  way: "gather" | "scatter",
  from: ArrayLike<number>,
  order: Int32Array,
  signs: Int8Array = new Int8Array(order.length).fill(1),
  to: Float64Array = new Float64Array(order.length),
): Float64Array {
  const size = order.length;
  return withArena((arena) => {
    const [source, target] = [arena.allocate(8 * size), arena.allocate(8 * size)];
    heap.f64(source, size).set(from);
    wasm.exports[way](size, arena.copy(order), arena.copy(signs), source, target);
    to.set(heap.f64(target, size));
    return to;
  });
}

function permuteOperator(K: LinearOperator, order: Int32Array): LinearOperator {
  const signs = new Int8Array(K.rows).fill(1);
  const [input, output] = [new Float64Array(K.rows), new Float64Array(K.rows)];
  return {
    rows: K.rows,
    columns: K.rows,
    apply(x: Float64Array, y: Float64Array): void {
      K.apply(reorder("scatter", x, order, signs, input), output.fill(0));
      reorder("gather", output, order, signs, y);
    },
  };
}

function rearrange(K: Matrix, partition: Partition & Leftovers): SaddleSystem {
  if (K instanceof CsrMatrix) return SaddleSystem.fromPartition(K, partition);
  const permuted = keepsOrder(partition) ? K : permuteOperator(K, partition.order);
  return SaddleSystem.fromMatrix(permuted, K.rows - partition.split);
}

function triangleWarning({ K, symmetric }: AssembledMatrix): string | undefined {
  const triangle = K instanceof CsrMatrix && symmetric === undefined ? K.soleTriangle() : undefined;
  const advice = "If it stands for a symmetric matrix, set symmetric: true (--symmetric) to have it mirrored.";
  return triangle && `K is ${triangle} triangular, and was taken as it is. ${advice}`;
}

/** With `reading.keepsCopy` the system holds memory until it is loaded, or until its `dropCopy` is called. */
export function translateAssembled(
  matrix: AssembledMatrix,
  reading: Reading,
  flags: Uint8Array | undefined = flagsOf(matrix),
): AssembledTranslation {
  const partition = splitMatrix(matrix.K, flags, reading);
  const { order, split: n, rowSigns } = partition;
  const size = order.length;
  const multipliers = order.subarray(n);
  const system = rearrange(matrix.K, partition);
  system.arrangement = () => ({
    order,
    get signs(): Float64Array {
      return reorder("gather", rowSigns, order);
    },
  });
  const warning = triangleWarning(matrix);
  return {
    system,
    warnings: warning ? [warning] : [],
    read(input, transposed, room) {
      checkRightHandSide(input, false);
      check.finiteArray("b", input.b, size);
      if (input.initialGuess !== undefined) check.finiteArray("initialGuess", input.initialGuess, size);
      const [ofB, ofZ] = transposed ? [undefined, rowSigns] : [rowSigns, undefined];
      return {
        b: reorder("gather", input.b, order, ofB, room),
        initialGuess: input.initialGuess && reorder("gather", input.initialGuess, order, ofZ),
      };
    },
    write(z, transposed) {
      const asItIs = keepsOrder(partition) && !transposed;
      const whole = asItIs ? z.slice() : reorder("scatter", z, order, transposed ? rowSigns : undefined);
      if (transposed) reorder("gather", whole, order, undefined, z);
      return { z: whole, x: z.slice(0, n), y: z.slice(n) };
    },
    nameRow: (row) => `Row ${order[row]} (counting from 0)`,
    update(changes, makeRoom) {
      check.keys("changes", changes, ["K", "multipliers", "symmetric"], "key");
      const next = readAssembled({ K: changes.K ?? matrix.K, symmetric: changes.symmetric ?? matrix.symmetric });
      const rule = changes.multipliers ?? matrix.multipliers;
      // Of the ways to name multipliers, only a stride holds for any size.
      const holds = changes.multipliers !== undefined || (rule !== undefined && !("length" in rule) && "every" in rule);
      const updated = { ...next, multipliers: holds ? rule : undefined };
      const given = flagsOf(updated) ?? (next.K.rows === size ? partition.flags : undefined);
      if (given !== undefined || next.K instanceof CsrMatrix) makeRoom();
      return translateAssembled(updated, reading, given);
    },
    transpose: () =>
      translateAssembled({ K: transposeOf("K", matrix.K) }, { ...reading, keepsCopy: false }, partition.flags),
    original() {
      const { K } = matrix;
      return K instanceof CsrMatrix
        ? { K, primal: order.subarray(0, n), multipliers, firstConstraint: 0, adviceOnSymmetry: warning ?? "" }
        : undefined;
    },
  };
}
