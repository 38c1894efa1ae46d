import { SaddleSystem } from "@spal/core";
import { CsrMatrix, check, checkOperator, type LinearOperator, type Matrix } from "@spal/kernels";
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

/** K with its rows signed and its unknowns in the given order. It is K itself where nothing changes. */
function rearrange(K: Matrix, order: Int32Array, signs: Float64Array): Matrix {
  const inOrder = order.every((unknown, i) => unknown === i);
  if (!(K instanceof CsrMatrix)) return inOrder ? K : permuteOperator(K, order);
  const signed = signs.includes(-1) ? K.scaleRows(signs) : K;
  return inOrder ? signed : signed.submatrix(order, order);
}

export function translateAssembled(matrix: AssembledMatrix, orient: boolean): AssembledTranslation {
  const { primal, multipliers, rowSigns } = splitMatrix(matrix, orient);
  const n = primal.length;
  const size = rowSigns.length;
  const order = new Int32Array(size);
  order.set(primal);
  order.set(multipliers, n);
  const system = SaddleSystem.fromMatrix(rearrange(matrix.K, order, rowSigns), multipliers.length);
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
