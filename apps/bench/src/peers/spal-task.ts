import { type AssembledResult, type BlockSystem, prepare, type SolveOptions } from "@spal/solvers";
import { joined } from "../systems/residual";
import { StoredSystem } from "../systems/stored";
import { runTask, type SolveTask } from "./task";

export async function run(task: SolveTask): Promise<void> {
  const system = new StoredSystem(task.folder);
  const input = system.input() as BlockSystem;
  const further = system.rightHandSide("further");
  const options: SolveOptions = { ...JSON.parse(task.options ?? "{}"), tolerance: task.tolerance, threads: task.cores };
  await runTask(task, () => {
    const solver = prepare(input, options);
    const result = solver.solve(input);
    const { precision, ordering, inner, symmetric } = result.choices;
    const choices = [precision, ordering ?? inner, symmetric && "symmetric"];
    return {
      solution: () => (result as AssembledResult).z ?? joined(result.x, result.y),
      solveFurther(): void {
        const { converged, message } = solver.solve(further);
        if (!converged) throw new Error(message);
      },
      dispose: () => solver.dispose(),
      details: {
        iterations: result.totalIterations,
        iterative: ordering === undefined,
        note: result.converged ? choices.filter(Boolean).join(", ") : result.reason,
      },
    };
  });
}
