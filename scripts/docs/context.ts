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

const problem = generateProblem("cavity", { level: 3, viscosity: 0.1, picardSteps: 1 });
Object.assign(globalThis, { G: problem.G, B: problem.B, f: problem.f, g: problem.g });
globalThis.K = CsrMatrix.fromBlocks([
  [G, B],
  [B.negatedTranspose(), null],
]);
globalThis.b = Float64Array.of(...f, ...g);
globalThis.n = B.rows;
globalThis.m = B.columns;
