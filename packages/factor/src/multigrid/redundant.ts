import { type Float32Matrix, type Ghosts, LANES, Workspace } from "@spal/kernels/wasm";
import type { Preconditioner } from "../preconditioner/preconditioner";

/**
 * For a small matrix whose rows are divided among processes: each builds a solver for the whole of it, by itself.
 * A solve then takes one exchange.
 */
export function redundant(
  owner: Workspace,
  A: Float32Matrix,
  { algebra }: Ghosts,
  build: (alone: Workspace, whole: Float32Matrix) => Preconditioner | undefined,
): Preconditioner | undefined {
  const alone = owner.own(new Workspace(owner.threads));
  const whole = algebra.gatherMatrix(alone, A);
  const gathering = algebra.gathering(alone, A.rows, 4 * LANES);
  const [solver, solution] = [build(alone, whole), alone.lanes(whole.rows)];
  return (
    solver && {
      solve(b: number, x: number): void {
        solver.solve(gathering.gather(b), solution);
        gathering.takeOwn(solution, x);
      },
    }
  );
}
