// Compiled against the installed types, once as an ES module and once as CommonJS.
import { CsrMatrix, solve, type Vector } from "@spal/solvers";

const G = CsrMatrix.identity(2);
export const x: Float64Array = solve({ G, B: G, f: [1, 2] }).x;

// @ts-expect-error: there is no such option.
solve({ G, B: G, f: [1, 2] }, { tolerence: 1e-8 });

// @ts-expect-error: internal members are not published.
export type Internal = Vector["free"];
