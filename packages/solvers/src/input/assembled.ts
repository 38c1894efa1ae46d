import { SaddleSystem } from "@spal/core";
import { CsrMatrix, check, checkOperator, type LinearOperator, type Matrix } from "@spal/kernels";
import { keepsOrder, type Partition } from "@spal/kernels/wasm";
import { splitMatrix } from "./split";
import { refuseStrayKeys } from "./strays";
import type { AssembledMatrix, AssembledRightHandSide } from "./system";
import type { Translation } from "./translation";

type Solution = { z: Float64Array; x: Float64Array; y: Float64Array };
type AssembledTranslation = Translation<AssembledMatrix, AssembledRightHandSide, Solution>;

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

export function translateAssembled(matrix: AssembledMatrix, orient: boolean): AssembledTranslation {
  const partition = splitMatrix(matrix, orient);
  const { order, split: n, rowSigns } = partition;
  const size = order.length;
  const multipliers = order.subarray(n);
  const system = rearrange(matrix.K, partition);
  system.arrangement = () => ({ order, signs: gather(rowSigns, order) });
  return {
    system,
    read(input: AssembledRightHandSide, room?: Float64Array) {
      refuseStrayKeys(input);
      check.finiteArray("b", input?.b, size);
      if (input.initialGuess !== undefined) check.finiteArray("initialGuess", input.initialGuess, size);
      const b = gather(input.b, order, room);
      for (let i = 0; i < size; i++) b[i] *= rowSigns[order[i]];
      return { b, initialGuess: input.initialGuess && gather(input.initialGuess, order) };
    },
    write: (z) => ({ z: scatter(z, order), x: z.slice(0, n), y: z.slice(n) }),
    nameRow: (row) => `Row ${order[row]} (counting from 0)`,
    update(changes) {
      check.keys("changes", changes, ["K"], "key");
      const { K = matrix.K } = changes;
      checkOperator("K", K, size, size);
      return translateAssembled({ K, multipliers }, orient);
    },
  };
}
