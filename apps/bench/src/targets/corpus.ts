// What the project aims for on the corpus: at the medium size in WebAssembly alone, and on large systems.
import type { Variant } from "../peers/catalogue";
import { type Contest, memoryRatio, raceKey, ratioAt, type Standing, type Time } from "../peers/standings";
import type { Summary } from "../results/summary";
import { FAMILIES, KKT_FAMILIES, SOLID_FAMILIES } from "../systems/corpus";
import { atMost, casesOf, type Target } from "./target";

const TOLERANCE = 1e-8;

/** Picks contests by their variant, their sizes and their families. */
function selector(contests: readonly Contest[]) {
  const plain = contests.filter(({ options, tolerance }) => options === undefined && tolerance <= TOLERANCE);
  return (variant: Variant, sizes: readonly string[], families: readonly string[] = FAMILIES): Contest[] =>
    plain.filter(
      (one) =>
        one.variant === variant && sizes.includes(one.system.size ?? "") && families.includes(one.system.problem ?? ""),
    );
}

const over = (contests: readonly Contest[], families: readonly string[], measure: (contest: Contest) => number) =>
  ({ cases: casesOf(contests, measure), needs: { count: families.length, of: "families" } }) as const;

/** A figure of SPAL's: infinite where it failed, and NaN where it did not run. */
const figureOf = (contest: Contest | undefined, figure: (ours: Standing) => number): number =>
  contest?.ours === undefined ? Number.NaN : contest.ours.solved ? figure(contest.ours) : Infinity;

export function corpusTargets({ contests }: Summary): Target[] {
  const select = selector(contests);
  const medium = (time: Time) => over(select("default", ["medium"]), FAMILIES, (one) => ratioAt(time, one));
  /** How a figure grew from the small size, over how the factor's did. */
  const growth = (cost: "warmSeconds" | "peakBytes", work: "factorOperations" | "factorBytes") =>
    over(select("default", ["large"]), FAMILIES, (large) => {
      const [small] = select("default", ["small"], [large.system.problem ?? ""]);
      const [before, after] = [small, large].map((one) => figureOf(one, (ours) => ours[cost] / ours[work]));
      return after / before;
    });
  return [
    { claim: "Warm solve / best peer, medium corpus, geometric mean", ...medium("warm"), ...atMost(0.75), mean: true },
    { claim: "Cold solve / best peer, medium corpus, geometric mean", ...medium("cold"), ...atMost(0.9), mean: true },
    { claim: "Warm solve / best peer, medium corpus", ...medium("warm"), ...atMost(2) },
    {
      claim: "Update and solve / best peer's, medium KKT families",
      ...over(select("default", ["medium"], KKT_FAMILIES), KKT_FAMILIES, (one) => ratioAt("update", one)),
      ...atMost(1),
    },
    {
      claim: "Peak memory / fastest peer's, medium corpus",
      ...over(select("default", ["medium"]), FAMILIES, memoryRatio),
      ...atMost(1.5),
    },
    {
      claim: "Growth of the warm time / that of the factor's operations, small to large",
      ...growth("warmSeconds", "factorOperations"),
      ...atMost(1),
    },
    {
      claim: "Growth of peak memory / that of the factor, small to large",
      ...growth("peakBytes", "factorBytes"),
      ...atMost(1),
    },
  ];
}

export function largeTargets({ contests }: Summary): Target[] {
  const select = selector(contests);
  const againstMumps = (time: Time) => (contest: Contest) =>
    ratioAt(time, { ...contest, rivals: contest.rivals.filter(({ sample }) => sample.peer === "libmumps") });
  const large = (time: Time) => over(select("blas", ["large"], SOLID_FAMILIES), SOLID_FAMILIES, againstMumps(time));
  /** A variant's time over the best of those of other variants in the same race, warm where all have that. */
  const overBestOf = (variants: readonly Variant[]) => (contest: Contest) => {
    const others = variants.map((variant) =>
      contests.find((other) => other.variant === variant && raceKey(other) === raceKey(contest)),
    );
    const warm = [contest, ...others].every((one) => figureOf(one, (ours) => ours.warmSeconds) > 0);
    const timeOf = (one: Contest | undefined): number =>
      figureOf(one, (ours) => (warm ? ours.warmSeconds : ours.seconds));
    return timeOf(contest) / Math.min(...others.map(timeOf));
  };
  const cavities = contests.filter(
    ({ system: { problem, level = 0 }, variant, options }) =>
      problem === "cavity3d" && level >= 4 && level <= 6 && variant === "default" && options === undefined,
  );
  return [
    ...(["warm", "cold"] as const).flatMap((time) => {
      const claim = `With the BLAS / tuned MUMPS, large 3-D families, ${time}`;
      return [
        { claim: `${claim}, geometric mean`, ...large(time), ...atMost(0.5), mean: true },
        { claim, ...large(time), ...atMost(0.8) },
      ];
    }),
    {
      claim: "With the BLAS / without, medium corpus",
      ...over(select("blas", ["medium"]), FAMILIES, overBestOf(["default"])),
      ...atMost(1),
    },
    {
      claim: "Default / the better of factoring and iterating, medium and large corpus and cavity3d",
      cases: casesOf([...select("default", ["medium", "large"]), ...cavities], overBestOf(["factor", "iterate"])),
      ...atMost(1.3),
    },
    {
      claim: "With the BLAS / tuned MUMPS, huge maxwell3d, cold",
      cases: casesOf(select("blas", ["huge"], ["maxwell3d"]), againstMumps("cold")),
      ...atMost(0.5),
    },
  ];
}
