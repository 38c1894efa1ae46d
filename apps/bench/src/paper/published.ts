import { readFileSync } from "node:fs";
import type { ProblemName } from "@spal/problems";
import { appPath } from "../paths";
import type { PaperRecord, SystemLabel } from "../results/records";

export const CREDIT =
  "Published figures: Huang, Dai, Orban and Saunders, “An inexact augmented Lagrangian algorithm for unsymmetric saddle-point systems”, Cahier du GERAD G-2024-30. Their times are from MATLAB on another machine.";

export interface PublishedRun
  extends Pick<PaperRecord, "method" | "parameter" | "converged" | "outer" | "total" | "seconds" | "residual"> {}

/** The paper has four levels of each of its problems. The 3-D cavity is not one of them, but has four to match. */
export const SMALLEST_LEVEL: Record<ProblemName, number> = {
  cavity: 6,
  obstacle: 5,
  step: 5,
  "stokes-darcy": 5,
  cavity3d: 3,
};

/** Which of the paper's four levels a system has, from 0, if it is one of the paper's. */
export function paperSize(system: SystemLabel): number | undefined {
  if (publishedRuns(system).length === 0) return undefined;
  return (system.level ?? 0) - SMALLEST_LEVEL[system.problem as ProblemName];
}

let runsBySystem: Map<string, PublishedRun[]> | undefined;

function readRuns(): Map<string, PublishedRun[]> {
  const runs = new Map<string, PublishedRun[]>();
  const lines = readFileSync(appPath("data/published-runs.tsv"), "utf8").split(/\r?\n/);
  for (const line of lines.slice(1).filter(Boolean)) {
    const [problem, viscosity, level, , , method, parameter, converged, ...rest] = line.split("\t");
    const [outer, total, seconds, residual] = rest.map((field) => (field === "" ? undefined : Number(field)));
    const key = [problem, Number(level), Number(viscosity)].join();
    const run = {
      method: method as PublishedRun["method"],
      parameter: parameter === "" ? undefined : Number(parameter),
      converged: converged === "yes",
    };
    runs.set(key, [...(runs.get(key) ?? []), { ...run, outer, total, seconds, residual }]);
  }
  return runs;
}

/** The paper's eight runs on a system, or none if the system is not one of its 48. */
export function publishedRuns({ problem, level, viscosity }: SystemLabel): readonly PublishedRun[] {
  runsBySystem ??= readRuns();
  return runsBySystem.get([problem, level, viscosity].join()) ?? [];
}

/** What a run is compared with: the same run in the paper or, for an automatic ω, the paper's best ω. */
export function counterpart({ system, method, parameter }: PaperRecord): PublishedRun | undefined {
  const runs = publishedRuns(system).filter((run) => run.method === method);
  if (parameter !== "auto") return runs.find((run) => run.parameter === parameter);
  return runs.filter((run) => run.converged).sort((a, b) => (a.total ?? 0) - (b.total ?? 0))[0];
}

/** Our count over the published one: infinite if only ours failed, and NaN if the paper has no converged run. */
export function countRatio(record: PaperRecord, figure: "outer" | "total" = "total"): number {
  const published = counterpart(record);
  if (!published?.converged) return Number.NaN;
  return record.converged ? (record[figure] ?? Number.NaN) / (published[figure] ?? Number.NaN) : Infinity;
}

export function methodTitle({ method, parameter, inner }: PaperRecord): string {
  const omega = `ω = ${typeof parameter === "number" ? parameter.toExponential() : parameter}`;
  const titles = {
    bicgstab: "BiCGSTAB",
    gmres: `GMRES(${parameter})`,
    spalbb: `SPALBB, ${omega}`,
    inexact: `${inner}, ${omega}`,
    default: "Default solve",
  };
  return titles[method];
}
