import { SaddleSystem } from "@spal/core";
import { CsrMatrix, check, type LinearOperator, type Matrix } from "@spal/kernels";
import { keepsOrder, type Partition } from "@spal/kernels/wasm";
import { readAssembled, transposeOf } from "./matrices";
import { splitMatrix } from "./split";
import { checkRightHandSide } from "./strays";
import type { AssembledMatrix, AssembledRightHandSide, MatrixLike } from "./system";
import type { Translation } from "./translation";

type Solution = { z: Float64Array; x: Float64Array; y: Float64Array };
type AssembledTranslation = Translation<Partial<AssembledMatrix<MatrixLike>>, AssembledRightHandSide, Solution>;

function gather(
  from: ArrayLike<number>,
  order: Int32Array,
  to = new Float64Array(order.length) as Float64Array,
): Float64Array {
  for (let i = 0; i < order.length; i++) to[i] = from[order[i]];
  return to;
}

function scatter(
  from: Float64Array,
  order: Int32Array,
  to = new Float64Array(order.length) as Float64Array,
): Float64Array {
  for (let i = 0; i < order.length; i++) to[order[i]] = from[i];
  return to;
}

function permuteOperator(K: LinearOperator, order: Int32Array): LinearOperator {
  const [input, output] = [new Float64Array(K.rows), new Float64Array(K.rows)];
  return {
    rows: K.rows,
    columns: K.rows,
    apply(x: Float64Array, y: Float64Array): void {
      K.apply(scatter(x, order, input), output.fill(0));
      gather(output, order, y);
    },
  };
}

function rearrange(K: Matrix, partition: Partition): SaddleSystem {
  if (K instanceof CsrMatrix) return SaddleSystem.fromPartition(K, partition);
  const permuted = keepsOrder(partition) ? K : permuteOperator(K, partition.order);
  return SaddleSystem.fromMatrix(permuted, K.rows - partition.split);
}

function triangleWarning({ K, symmetric }: AssembledMatrix): string | undefined {
  const triangle = K instanceof CsrMatrix && symmetric === undefined ? K.soleTriangle() : undefined;
  const advice = "If it stands for a symmetric matrix, set symmetric: true (--symmetric) to have it mirrored.";
  return triangle && `K is ${triangle} triangular, and was taken as it is. ${advice}`;
}

export function translateAssembled(matrix: AssembledMatrix, orient: boolean): AssembledTranslation {
  const partition = splitMatrix(matrix, orient);
  const { order, split: n, rowSigns } = partition;
  const size = order.length;
  const multipliers = order.subarray(n);
  const system = rearrange(matrix.K, partition);
  system.arrangement = () => ({ order, signs: gather(rowSigns, order) });
  const warning = triangleWarning(matrix);
  function flip(vector: Float64Array): Float64Array {
    for (let i = 0; i < size; i++) vector[i] *= rowSigns[order[i]];
    return vector;
  }
  return {
    system,
    warnings: warning ? [warning] : [],
    read(input, transposed, room) {
      checkRightHandSide(input, false);
      check.finiteArray("b", input.b, size);
      if (input.initialGuess !== undefined) check.finiteArray("initialGuess", input.initialGuess, size);
      const b = gather(input.b, order, room);
      const initialGuess = input.initialGuess && gather(input.initialGuess, order);
      return transposed ? { b, initialGuess: initialGuess && flip(initialGuess) } : { b: flip(b), initialGuess };
    },
    write(z, transposed) {
      if (transposed) flip(z);
      return { z: scatter(z, order), x: z.slice(0, n), y: z.slice(n) };
    },
    nameRow: (row) => `Row ${order[row]} (counting from 0)`,
    update(changes) {
      check.keys("changes", changes, ["K", "multipliers", "symmetric"], "key");
      const next = readAssembled({ K: changes.K ?? matrix.K, symmetric: changes.symmetric ?? matrix.symmetric });
      const rule = changes.multipliers ?? matrix.multipliers;
      // Of the ways to name multipliers, only a stride holds for any size.
      const holds = changes.multipliers !== undefined || (rule !== undefined && !("length" in rule) && "every" in rule);
      const kept = next.K.rows === size ? multipliers : undefined;
      return translateAssembled({ ...next, multipliers: holds ? rule : kept }, orient);
    },
    transpose: () => translateAssembled({ K: transposeOf("K", matrix.K), multipliers }, orient),
    original() {
      const { K } = matrix;
      return K instanceof CsrMatrix
        ? { K, primal: order.subarray(0, n), multipliers, firstConstraint: 0, adviceOnSymmetry: warning ?? "" }
        : undefined;
    },
  };
}
