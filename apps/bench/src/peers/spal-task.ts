import { type AssembledResult, type BlockSystem, prepare } from "@spal/solvers";
import { joined } from "../systems/residual";
import { StoredSystem } from "../systems/stored";
import { runTask, type SolveTask } from "./task";

export async function run(task: SolveTask): Promise<void> {
  const system = new StoredSystem(task.folder);
  const input = system.input() as BlockSystem;
  const further = system.rightHandSide("further");
  await runTask(task, () => {
    const solver = prepare(input, { tolerance: task.tolerance, threads: task.cores });
    const result = solver.solve(input);
    const { precision, ordering, inner, symmetric } = result.choices;
    return {
      solution: () => (result as AssembledResult).z ?? joined(result.x, result.y),
      solveFurther(): void {
        const { converged, message } = solver.solve(further);
        if (!converged) throw new Error(message);
      },
      dispose: () => solver.dispose(),
      iterations: result.totalIterations,
      note: result.converged
        ? [precision, ordering ?? inner, symmetric && "symmetric"].filter(Boolean).join(", ")
        : result.reason,
    };
  });
}
