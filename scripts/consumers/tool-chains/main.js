// Goes through each bundler. It logs one line of JSON: the solutions of a system whose answer is (1, 2, 3).
import { CsrMatrix, InputError, prepareAsync, solve, solveAsync } from "@spal/solvers";

const G = CsrMatrix.fromDense([
  [4, 1],
  [-1, 3],
]);
const system = { G, B: CsrMatrix.fromDense([[1], [2]]), f: [9, 11], g: [-5] };

async function main() {
  const solutions = {};
  const keep = (name, { x, y }) => Object.assign(solutions, { [name]: [...x, ...y] });
  for (const method of ["auto", "spal", "inexact", "spalbb", "uzawa", "gmres", "bicgstab"]) {
    keep(method, solve(system, { method }));
    keep(`${method}, on a thread`, await solveAsync(system, { method }));
  }
  keep("without a factor", solve(system, { memoryLimit: 1 }));
  const remote = await prepareAsync(system);
  keep("prepared on a thread", await remote.solve(system));
  await remote.dispose();
  const refusal = await solveAsync({ ...system, f: [9] }).catch((error) => error);
  return { solutions, keepsErrorClass: refusal instanceof InputError };
}

main().then(
  (outcome) => console.log(JSON.stringify(outcome)),
  (error) => console.log(JSON.stringify({ error: String(error.stack) })),
);
