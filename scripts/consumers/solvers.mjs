// Solves a system whose solution is (1, 2, 3). The argument is the name under which the solvers are installed.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const required = createRequire(import.meta.url)(process.argv[2]);
const imported = await import(process.argv[2]);

const system = {
  G: required.CsrMatrix.fromDense([
    [4, 1],
    [-1, 3],
  ]),
  B: imported.CsrMatrix.fromDense([[1], [2]]),
  f: [9, 11],
  g: [-5],
};
for (const solve of [required.solve, imported.solve, imported.solveAsync]) {
  const { x, y } = await solve(system, { tolerance: 1e-12 });
  assert(Math.hypot(x[0] - 1, x[1] - 2, y[0] - 3) < 1e-10);
}
assert.throws(() => required.solve({ ...system, f: [9] }), imported.InputError);
