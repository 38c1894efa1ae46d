import { countRatio, paperSize } from "../paper/published";
import { type Contest, ratioAt, type Standing } from "../peers/standings";
import { type SystemLabel, unknowns } from "../results/records";
import type { Summary } from "../results/summary";
import type { StepCost } from "../steps/summary";
import { FLOW_FAMILIES, isFamily } from "../systems/corpus";
import { decimal, duration, exponential, megabytes, percent } from "../tables/table";
import { corpusTargets, largeTargets } from "./corpus";
import { atLeast, atMost, casesOf, type Target } from "./target";

/** "About 150,000 unknowns": the cavity at level 8 has 148,739, and the obstacle at level 7 has 146,912. */
const LARGE = 140_000;

const is =
  (problem: string, ...levels: number[]) =>
  ({ system }: { system: SystemLabel }): boolean =>
    system.problem === problem && levels.includes(system.level ?? 0);

const ofSize =
  (...sizes: number[]) =>
  ({ system }: { system: SystemLabel }): boolean =>
    sizes.includes(paperSize(system) ?? -1);

const atLevel8 = ({ system }: { system: SystemLabel }): boolean => (system.level ?? 0) >= 8;

export const targets = (summary: Summary): Target[] =>
  [solveTargets, corpusTargets, largeTargets, stepTargets, paperTargets, scalingTargets].flatMap((list) =>
    list(summary),
  );

function solveTargets({ contests }: Summary): Target[] {
  const ours =
    (figure: (standing: Standing) => number) =>
    ({ ours }: Contest): number =>
      ours === undefined ? Number.NaN : ours.solved ? figure(ours) : Infinity;
  const against = (name: string) => (contest: Contest) => {
    const peer = contest.peers.find(({ sample }) => sample.peer === name);
    return ours(() => peer?.ratio.median ?? Number.NaN)(contest);
  };
  const defaults = contests.filter(({ options, variant }) => options === undefined && variant === "default");
  const strict = defaults.filter(({ tolerance }) => tolerance <= 1e-10);
  const mumps = {
    cases: casesOf(strict.filter(ofSize(2, 3)), against("mumps")),
    needs: { count: 8, of: "meshes" },
  } as const;
  const tuned = {
    cases: casesOf(defaults.filter(ofSize(2, 3)), (contest) => ratioAt("warm", contest)),
    needs: { count: 8, of: "meshes" },
  } as const;
  const iterative = contests.filter(({ system, ours }) => system.problem === "cavity3d" && ours?.sample.iterative);
  const growth = ({ system, ours }: Contest): number => {
    const below = iterative.find(
      (other) => other.system.viscosity === system.viscosity && other.system.level === (system.level ?? 0) - 1,
    );
    return (ours?.iterations ?? Number.NaN) / (below?.ours?.iterations ?? Number.NaN);
  };
  return [
    { claim: "Solve / best MUMPS, two largest levels, geometric mean", ...mumps, ...atMost(0.8), mean: true },
    { claim: "Solve / best MUMPS, two largest levels", ...mumps, ...atMost(1) },
    {
      claim: "Warm solve / best peer, the paper's two largest levels, geometric mean",
      ...tuned,
      ...atMost(0.5),
      mean: true,
    },
    { claim: "Warm solve / best peer, the paper's two largest levels", ...tuned, ...atMost(0.7) },
    {
      claim: "Peak memory, cavity at level 9",
      cases: casesOf(
        strict.filter(is("cavity", 9)),
        ours((one) => one.peakBytes),
      ),
      ...atMost(1.5e9),
      format: megabytes,
    },
    {
      claim: "Further right-hand side / first solve, from level 8",
      cases: casesOf(
        strict.filter(atLevel8),
        ours((one) => one.furtherShare),
      ),
      ...atMost(0.15),
      format: percent,
    },
    {
      claim: "Warm solve under 1,000 unknowns, geometric mean",
      cases: casesOf(
        defaults.filter(({ system }) => unknowns(system) < 1000),
        ours((one) => one.warmSeconds),
      ),
      ...atMost(1e-3),
      mean: true,
      format: duration,
    },
    {
      claim: "Solve / PETSc field split, cavity3d at level 6",
      cases: casesOf(defaults.filter(is("cavity3d", 6)), against("fieldsplit")),
      ...atMost(1),
    },
    {
      claim: "Steps / those of the level below, cavity3d with no factor",
      cases: casesOf(iterative, growth),
      ...atMost(1.5),
    },
  ];
}

function stepTargets({ steps }: Summary): Target[] {
  const cost = ({ ratio }: StepCost): number => ratio.median;
  const by = (method: string): StepCost[] =>
    steps.filter((step) => step.method === method && !isFamily(step.system.problem));
  const unstructured = (method: string) => ({
    cases: casesOf(
      steps.filter((step) => step.method === method && FLOW_FAMILIES.some((flow) => flow === step.system.problem)),
      cost,
    ),
    needs: { count: FLOW_FAMILIES.length, of: "families" } as const,
  });
  const two = steps.filter(({ threads }) => threads === 2);
  return [
    { claim: "SPALBB step / PETSc's product", cases: casesOf(by("spalbb"), cost), ...atMost(1.3) },
    {
      claim: "SPALBB step / PETSc's product, from level 8",
      cases: casesOf(by("spalbb").filter(atLevel8), cost),
      ...atMost(1),
    },
    { claim: "GMRES(20) step / PETSc's", cases: casesOf(by("gmres"), cost), ...atMost(0.8) },
    { claim: "BiCGSTAB step / PETSc's", cases: casesOf(by("bicgstab"), cost), ...atMost(0.8) },
    { claim: "SPALBB step / PETSc's product, unstructured flow", ...unstructured("spalbb"), ...atMost(1.1) },
    { claim: "GMRES(20) step / PETSc's, unstructured flow", ...unstructured("gmres"), ...atMost(0.8) },
    { claim: "BiCGSTAB step / PETSc's, unstructured flow", ...unstructured("bicgstab"), ...atMost(0.8) },
    {
      claim: "Speed-up of two threads, from about 150,000 unknowns",
      cases: casesOf(
        two.filter(({ system }) => unknowns(system) >= LARGE),
        ({ speedUp }) => speedUp.median,
      ),
      ...atLeast(1.6),
    },
    {
      // Where the second thread stays idle the true ratio is 1, and a median would miss it every other time.
      claim: "Speed-up of two threads on smaller systems, upper quartile",
      cases: casesOf(
        two.filter(({ system }) => unknowns(system) < LARGE),
        ({ speedUp }) => speedUp.high,
      ),
      ...atLeast(1),
    },
  ];
}

function paperTargets({ paper }: Summary): Target[] {
  const by = (method: string) => paper.filter((run) => run.method === method);
  const deviation = (method: string, figure: "outer" | "total") => ({
    cases: casesOf(
      by(method)
        .filter(ofSize(0))
        .filter((run) => run.parameter !== "auto"),
      (run) => Math.abs(countRatio(run, figure) - 1),
    ),
    needs: { count: 12, of: "systems" } as const,
    format: percent,
  });
  return [
    {
      claim: "Residual of the default solve on the paper's systems",
      cases: casesOf(by("default").filter(ofSize(0, 1, 2, 3)), (run) => run.residual ?? Infinity),
      ...atMost(1e-10),
      needs: { count: 48, of: "systems" },
      format: exponential,
    },
    { claim: "SPALBB's totals off the published, smallest level", ...deviation("spalbb", "total"), ...atMost(0.15) },
    {
      claim: "SPALBB's outer steps off the published, smallest level",
      ...deviation("spalbb", "outer"),
      ...atMost(0.15),
    },
    { claim: "GMRES's totals off the published, smallest level", ...deviation("gmres", "total"), ...atMost(0.05) },
    {
      claim: "Automatic ω / best published ω, two smallest levels, geometric mean",
      cases: casesOf(
        by("spalbb")
          .filter(ofSize(0, 1))
          .filter((run) => run.parameter === "auto"),
        (run) => countRatio(run),
      ),
      ...atMost(1.2),
      mean: true,
      needs: { count: 24, of: "systems" },
    },
  ];
}

function scalingTargets({ reading, assembly }: Summary): Target[] {
  return [
    {
      claim: "Matrix Market, MB/s, files from 20 MB",
      cases: casesOf(
        reading.filter(({ size }) => size >= 2e7),
        ({ size, seconds }) => size / seconds / 1e6,
      ),
      ...atLeast(100),
      format: decimal,
    },
    { claim: "Matrix Market, time / SciPy's", cases: casesOf(reading, ({ ratio }) => ratio.median), ...atMost(1) },
    {
      claim: "Matrix Market, growth of time for each byte, geometric mean",
      cases: casesOf(reading, (row) => row.timeGrowth),
      ...atMost(1),
      mean: true,
    },
    {
      claim: "Matrix Market, growth of memory for each byte, geometric mean",
      cases: casesOf(reading, (row) => row.memoryGrowth),
      ...atMost(1),
      mean: true,
    },
    {
      claim: "Assembly, growth of time for each entry, geometric mean",
      cases: casesOf(assembly, (row) => row.timeGrowth),
      ...atMost(1),
      mean: true,
    },
    {
      claim: "Assembly, growth of memory for each entry, geometric mean",
      cases: casesOf(assembly, (row) => row.memoryGrowth),
      ...atMost(1),
      mean: true,
    },
    {
      claim: "Assembly / solve, cavity at level 9",
      cases: casesOf(assembly.filter(is("cavity", 9)), ({ ratio }) => ratio.median),
      ...atMost(1),
    },
  ];
}
