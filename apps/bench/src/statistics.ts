/** The quantile by linear interpolation between order statistics. NaN for no values. */
export function quantile(values: readonly number[], fraction: number): number {
  if (values.length === 0) return Number.NaN;
  const sorted = values.toSorted((a, b) => a - b);
  const position = fraction * (sorted.length - 1);
  const below = Math.floor(position);
  return below === position ? sorted[below] : sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** A median with its quartiles. */
export interface Spread {
  readonly low: number;
  readonly median: number;
  readonly high: number;
}

export const spread = (values: readonly number[]): Spread => ({
  low: quantile(values, 0.25),
  median: median(values),
  high: quantile(values, 0.75),
});

/** Ratios of times taken next to each other, so that a drift in the machine's speed cancels. Half pairs are left out. */
export function pairedRatio(pairs: readonly (readonly [number | undefined, number | undefined])[]): Spread {
  return spread(pairs.flatMap(([top, bottom]) => (top === undefined || bottom === undefined ? [] : [top / bottom])));
}

/**
 * The performance profile of Dolan and Moré: for each solver, the share of the problems that it solves within a
 * factor τ of the fastest. A problem maps solvers to their times, and leaves out those that failed.
 */
export function performanceProfile(
  problems: readonly ReadonlyMap<string, number>[],
  solvers: readonly string[],
): { solver: string; factor: number; share: number }[] {
  const factorsOf = (solver: string): number[] =>
    problems.flatMap((times) => (times.has(solver) ? [(times.get(solver) ?? 0) / Math.min(...times.values())] : []));
  const end = 1.25 * Math.max(2, ...solvers.flatMap(factorsOf));
  return solvers.flatMap((solver) => {
    const factors = factorsOf(solver);
    return [...new Set([1, ...factors, end])]
      .sort((a, b) => a - b)
      .map((factor) => ({ solver, factor, share: factors.filter((own) => own <= factor).length / problems.length }));
  });
}
