import { SaddleSystem } from "@spal/core";
import { CsrMatrix, check, type Matrix } from "@spal/kernels";
import { readBlocks, transposeOf } from "./matrices";
import { blockSign } from "./signs";
import { checkRightHandSide } from "./strays";
import type { BlockMatrix, BlockRightHandSide, MatrixLike } from "./system";
import type { Translation } from "./translation";

type BlockTranslation = Translation<
  Partial<Omit<BlockMatrix<MatrixLike>, "form">>,
  BlockRightHandSide,
  { x: Float64Array; y: Float64Array }
>;

const UNCHANGED = [1, 1];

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
    applyTranspose:
      A.applyTranspose &&
      ((x: Float64Array, y: Float64Array): void => {
        A.applyTranspose?.(x, y);
        negate(y);
      }),
  };
}

/** (sign₁·first, sign₂·second) as one vector. A part that is left out is zero. */
function stack(
  system: SaddleSystem,
  names: string[],
  parts: (ArrayLike<number> | undefined)[],
  signs: number[],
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
  const top = orient && G instanceof CsrMatrix && B instanceof CsrMatrix ? blockSign(G) : 1;
  const bottom = form === "skew" ? top : -top;
  const system = SaddleSystem.fromBlocks({ G: withSign(G, top), B: withSign(B, top), C: C && withSign(C, bottom) });
  const { n, m } = system;
  system.arrangement = () => ({
    order: new Int32Array(n + m).map((_, i) => i),
    signs: new Float64Array(n + m).fill(top).fill(bottom, n),
  });
  const rowSigns = [top, bottom];
  return {
    system,
    warnings: [],
    read(input, transposed, room) {
      checkRightHandSide(input, true);
      const { f, g, initialGuess: guess } = input;
      if (f === undefined) check.refuse("f", "an array", undefined);
      if (guess !== undefined && guess?.x === undefined && guess?.y === undefined) {
        check.refuse("initialGuess", "an object { x, y }", guess);
      }
      const [ofB, ofZ] = transposed ? [UNCHANGED, rowSigns] : [rowSigns, UNCHANGED];
      return {
        b: stack(system, ["f", "g"], [f, g], ofB, room),
        initialGuess: guess && stack(system, ["initialGuess.x", "initialGuess.y"], [guess.x, guess.y], ofZ),
      };
    },
    write(z, transposed) {
      if (transposed) for (let i = 0; i < n + m; i++) z[i] *= i < n ? top : bottom;
      return { x: z.slice(0, n), y: z.slice(n) };
    },
    nameRow: (row) => `Row ${row} (counting from 0${row < n ? "" : `; column ${row - n} of B`})`,
    update(changes) {
      check.keys("changes", changes, ["G", "B", "C", "symmetric"], "block");
      const next = { G: changes.G ?? G, B: changes.B ?? B, C: changes.C ?? C, form };
      return translateBlocks(readBlocks({ ...next, symmetric: changes.symmetric ?? matrices.symmetric }), orient);
    },
    transpose() {
      // [G B; −Bᵀ C]ᵀ = [Gᵀ −B; Bᵀ Cᵀ].
      const coupling = withSign(B, form === "skew" ? -1 : 1);
      return translateBlocks({ G: transposeOf("G", G), B: coupling, C: C && transposeOf("C", C), form }, orient);
    },
    original() {
      if (system.matrixFree) return undefined;
      const [upperLeft, upperRight, lowerRight] = [G, B, C] as CsrMatrix[];
      const lowerLeft = form === "skew" ? upperRight.negatedTranspose() : upperRight.transpose();
      return {
        K: CsrMatrix.fromBlocks([
          [upperLeft, upperRight],
          [lowerLeft, lowerRight],
        ]),
        primal: new Int32Array(n).map((_, i) => i),
        multipliers: new Int32Array(m).map((_, j) => n + j),
        firstConstraint: n,
        adviceOnSymmetry: form === "skew" ? 'For [G B; Bᵀ C], give form: "symmetric".' : "",
      };
    },
  };
}
