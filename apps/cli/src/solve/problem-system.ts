import { stack } from "../files/blocks";
import type { ProblemFlags } from "../flags/shared";
import { describeProblem, makeProblem, PROBLEM_EQUATION } from "../generate/problem";
import type { ProgressLine } from "../terminal/progress";
import { blockSolver } from "./block-system";
import type { System } from "./system";

/** `spal solve --problem NAME`. */
export function generateSystem(flags: ProblemFlags, progress: ProgressLine): System {
  const problem = makeProblem(flags, progress);
  const { G, B, f, g } = problem;
  return {
    equation: PROBLEM_EQUATION,
    origins: describeProblem(flags, problem),
    n: B.rows,
    m: B.columns,
    rightHandSides: [stack(f, g)],
    rightHandSideSource: "generated",
    arrangingSeconds: 0,
    problem,
    solve: blockSolver({ G, B, form: "skew" }),
  };
}
