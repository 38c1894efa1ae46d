import { STEP_METHODS } from "../steps/measure";
import type { StepCost } from "../steps/summary";
import { count, duration, figures, type Table, withQuartiles, words } from "./table";

export function stepsTable(costs: readonly StepCost[]): Table {
  return {
    title: "The cost of a step",
    note: "On one core, SPALBB is set against PETSc's bare product, and GMRES and BiCGSTAB against PETSc's own. Ratios are medians over paired runs, with quartiles.",
    columns: [
      ...words("System", "Method"),
      ...figures("Step", "PETSc", "SPAL / PETSc", "Threads", "Speed-up", "Rounds"),
      ...words("PETSc's storage"),
    ],
    rows: costs.map((cost) => [
      cost.system.name,
      STEP_METHODS[cost.method].title,
      duration(cost.seconds),
      duration(cost.petscSeconds),
      withQuartiles(cost.ratio),
      count(cost.threads),
      withQuartiles(cost.speedUp),
      count(cost.rounds),
      cost.petsc,
    ]),
  };
}
