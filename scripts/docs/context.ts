// What every code block may take for granted: a small flow problem, in blocks and assembled.
import { generateProblem } from "@spal/problems";
import { CsrMatrix } from "@spal/solvers";

declare global {
  var G: CsrMatrix;
  var B: CsrMatrix;
  var f: Float64Array;
  var g: Float64Array;
  var K: CsrMatrix;
  var b: Float64Array;
  var n: number;
  var m: number;
}

const { G, B, f, g } = generateProblem("cavity", { level: 3, viscosity: 0.1, picardSteps: 1 });
const K = CsrMatrix.fromBlocks([
  [G, B],
  [B.negatedTranspose(), null],
]);
Object.assign(globalThis, { G, B, f, g, K, b: Float64Array.of(...f, ...g), n: B.rows, m: B.columns });
