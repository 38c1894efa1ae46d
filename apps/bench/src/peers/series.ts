import { groupBy } from "../collections";
import { geometricMean } from "../statistics";
import type { Contest } from "./standings";

/** The name of the systems that are summed up together. */
export function setName({ system }: Contest): string {
  if (system.size !== undefined) return `the ${system.size} corpus`;
  if (system.problem === undefined) return "files";
  return system.problem === "cavity3d" ? system.problem : "the paper's problems";
}

/** The contests that SPAL entered, in groups that differ only in their system, so that a mean has a meaning. */
export const series = (contests: readonly Contest[]): Contest[][] =>
  groupBy(
    contests.filter(({ ours }) => ours !== undefined),
    (contest) => [setName(contest), contest.variant, contest.cores, contest.tolerance].join(),
  );

/** The geometric mean of the ratios that were measured. One failure of SPAL's makes it infinite. */
export const meanRatio = (contests: readonly Contest[], ratioOf: (contest: Contest) => number): number =>
  geometricMean(contests.map(ratioOf).filter((value) => !Number.isNaN(value)));
