// Compiled against the installed types, once as an ES module and once as CommonJS.
import { type BlockSystem, CsrMatrix, prepare, solve, type Vector } from "@spal/solvers";

const G = CsrMatrix.identity(2);
export const x: Float64Array = solve({ G, B: G, f: [1, 2] }).x;

solve(
  { G, B: G, f: [1, 2] },
  // @ts-expect-error: there is no such option, and the error is here, not at the system.
  { tolerence: 1e-8 },
);

// @ts-expect-error: internal members are not published.
export type Internal = Vector["free"];

const solver = prepare({ K: [[2]] });
export const z: Float64Array[] = solver.solveMany([{ b: [1], transpose: true }]).map((result) => result.z);
export const last: ReturnType<typeof solve>["z"] = z[0];
export const options: Parameters<typeof solve>[1] = { method: "gmres", restart: 5 };
export const rowsOf = (system: BlockSystem): number => system.G.rows;
