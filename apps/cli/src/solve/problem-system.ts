import { stack } from "../files/blocks";
import { describeProblem, makeProblem, PROBLEM_EQUATION } from "../generate/problem";
import type { ProgressLine } from "../terminal/progress";
import { blockSolver } from "./block-system";
import type { SystemFlags } from "./flags";
import { orient, type System } from "./system";

/** `spal solve --problem NAME`. */
export function generateSystem(flags: SystemFlags, progress: ProgressLine): System {
  const problem = makeProblem(flags, progress);
  const { G, B, f, g } = problem;
  return {
    equation: orient(PROBLEM_EQUATION, flags),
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
