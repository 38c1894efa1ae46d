import { SaddleSystem } from "@spal/core";
import { CsrMatrix, check, checkOperator, type Matrix } from "@spal/kernels";
import { blockSign } from "./signs";
import { refuseStrayKeys } from "./strays";
import type { BlockMatrix, BlockRightHandSide } from "./system";
import type { Translation } from "./translation";

type BlockTranslation = Translation<BlockMatrix, BlockRightHandSide, { x: Float64Array; y: Float64Array }>;

function withSign(A: Matrix, sign: number): Matrix {
  if (sign > 0) return A;
  if (A instanceof CsrMatrix) return A.scale(-1);
  const negate = (y: Float64Array): void => {
    for (let i = 0; i < y.length; i++) y[i] = -y[i];
  };
  return {
    rows: A.rows,
    columns: A.columns,
    apply(x: Float64Array, y: Float64Array): void {
      A.apply(x, y);
      negate(y);
    },
  };
}

/** (sign₁·first, sign₂·second) as one vector. A part that is left out is zero. */
function stack(
  system: SaddleSystem,
  names: string[],
  parts: (ArrayLike<number> | undefined)[],
  signs = [1, 1],
  whole: Float64Array = new Float64Array(system.size),
): Float64Array {
  [whole.subarray(0, system.n), whole.subarray(system.n)].forEach((target, k) => {
    const part = parts[k];
    if (part === undefined) {
      target.fill(0);
      return;
    }
    check.finiteArray(names[k], part, target.length);
    for (let i = 0; i < target.length; i++) target[i] = signs[k] * part[i];
  });
  return whole;
}

/** With `orient`, a system whose G is negative is negated as a whole. */
export function translateBlocks(matrices: BlockMatrix, orient: boolean): BlockTranslation {
  const { G, B, C, form = "skew" } = matrices;
  check.choice("form", form, ["skew", "symmetric"]);
  checkOperator("B", B);
  if (C !== undefined) checkOperator("C", C);
  const top = orient && G instanceof CsrMatrix && B instanceof CsrMatrix ? blockSign(G) : 1;
  const bottom = form === "skew" ? top : -top;
  const system = SaddleSystem.fromBlocks({ G: withSign(G, top), B: withSign(B, top), C: C && withSign(C, bottom) });
  const { n, m } = system;
  system.arrangement = () => ({
    order: new Int32Array(n + m).map((_, i) => i),
    signs: new Float64Array(n + m).fill(top).fill(bottom, n),
  });
  return {
    system,
    read(input: BlockRightHandSide, room?: Float64Array) {
      refuseStrayKeys(input);
      if (input?.f === undefined) check.refuse("f", "an array", undefined);
      const { f, g, initialGuess: guess } = input;
      if (guess !== undefined && guess?.x === undefined && guess?.y === undefined) {
        check.refuse("initialGuess", "an object { x, y }", guess);
      }
      return {
        b: stack(system, ["f", "g"], [f, g], [top, bottom], room),
        initialGuess: guess && stack(system, ["initialGuess.x", "initialGuess.y"], [guess.x, guess.y]),
      };
    },
    write: (z) => ({ x: z.slice(0, n), y: z.slice(n) }),
    nameRow: (row) => `Row ${row} (counting from 0${row < n ? "" : `; column ${row - n} of B`})`,
    update(changes) {
      check.keys("changes", changes, ["G", "B", "C"], "block");
      const next = { G: changes.G ?? G, B: changes.B ?? B, C: changes.C ?? C, form };
      checkOperator("G", next.G, n, n);
      checkOperator("B", next.B, n, m);
      return translateBlocks(next, orient);
    },
  };
}
