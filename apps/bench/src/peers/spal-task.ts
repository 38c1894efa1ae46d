import { type AssembledResult, type BlockSystem, prepare, type SolveOptions, type SolveResult } from "@spal/solvers";
import type { RunFigures } from "../results/records";
import { inputWithNewValues } from "../systems/new-values";
import { joined } from "../systems/residual";
import { StoredSystem } from "../systems/stored";
import type { Variant } from "./catalogue";
import { runTask, type SolveTask } from "./task";

/** What each variant adds to the options. It is called on the clock, since loading the BLAS is part of a first solve. */
async function optionsOf(variant: Variant): Promise<() => object> {
  if (variant === "blas") {
    const { blas } = await import("@spal/blas");
    return () => ({ backend: blas() });
  }
  return () => ({ default: {}, iterate: { memoryLimit: 1 }, factor: { memoryLimit: Infinity } })[variant];
}

const solutionOf = (result: SolveResult): Float64Array => (result as AssembledResult).z ?? joined(result.x, result.y);

function converged(result: SolveResult): SolveResult {
  if (!result.converged) throw new Error(result.message);
  return result;
}

function detailsOf(result: SolveResult): RunFigures {
  const { precision, ordering, inner, symmetric, backend, factorBytes, factorOperations } = result.choices;
  const choices = [precision, ordering ?? inner, symmetric && "symmetric", backend !== "wasm" && backend];
  return {
    iterations: result.totalIterations,
    iterative: ordering === undefined,
    factorBytes,
    factorOperations,
    note: result.converged ? choices.filter(Boolean).join(", ") : result.reason,
  };
}

export async function run(task: SolveTask): Promise<void> {
  const system = new StoredSystem(task.folder);
  const input = system.input() as BlockSystem;
  const further = system.rightHandSide("further");
  const options = { ...JSON.parse(task.options ?? "{}"), tolerance: task.tolerance, threads: task.cores };
  const variantOptions = await optionsOf((task.words[0] ?? "default") as Variant);
  let changedInput: BlockSystem | undefined;
  await runTask(task, () => {
    const solver = prepare(input, { ...options, ...variantOptions() } as SolveOptions);
    const result = solver.solve(input);
    return {
      solution: () => solutionOf(result),
      solveFurther: () => void converged(solver.solve(further)),
      takeValues(changed: boolean) {
        changedInput ??= inputWithNewValues(system) as BlockSystem;
        const next = changed ? changedInput : input;
        const matrices = "K" in next ? { K: next.K } : { G: next.G, B: next.B };
        return () => {
          solver.update(matrices as Partial<BlockSystem>);
          const updated = converged(solver.solve(next));
          return () => solutionOf(updated);
        };
      },
      dispose: () => solver.dispose(),
      details: detailsOf(result),
    };
  });
}
