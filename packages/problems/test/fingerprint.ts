import { generateProblem } from "../src";
import { norm, solveTightly, sum } from "./helpers";

/** The columns of fingerprints.tsv for one problem. */
export function fingerprint(name, level, viscosity) {
  const problem = generateProblem(name, { level, viscosity });
  const { G, B, f, g } = problem;
  const { x, y } = solveTightly(problem, 1e-12);
  const mean = name === "cavity" ? sum(y) / y.length : 0;
  return {
    n: B.rows,
    m: B.columns,
    G: norm(G.value),
    "G-Gt": norm(G.add(G.transpose(), -1).value),
    B: norm(B.value),
    f: norm(f),
    g: norm(g),
    x: norm(x),
    y: norm(y.map((value) => value - mean)),
  };
}
