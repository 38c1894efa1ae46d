import { sortedBy } from "../collections";
import type { SystemLabel } from "../results/records";
import { geometricMean } from "../statistics";

/** A figure that the project aims for, with what was measured of it. */
export interface Target {
  readonly claim: string;
  /** NaN stands for a case that could not be measured, and an infinity for one that SPAL failed. */
  readonly cases: readonly { readonly system: SystemLabel; readonly value: number }[];
  readonly sense: "at most" | "at least";
  readonly bound: number;
  /** Judge the geometric mean, not the worst case. */
  readonly mean?: boolean;
  /** How many meshes or systems the claim is about, where it is about a fixed set. */
  readonly needs?: { readonly count: number; readonly of: "meshes" | "systems" | "families" };
  readonly format?: (value: number) => string;
}

export interface Verdict {
  readonly outcome: "met" | "met so far" | "missed" | "not measured";
  readonly value: number;
  readonly worst: SystemLabel | undefined;
  readonly covered: number;
}

const NAMES = {
  meshes: ({ problem, level }: SystemLabel) => `${problem} ${level}`,
  systems: ({ id }: SystemLabel) => id,
  families: ({ problem }: SystemLabel) => problem,
};

export function judge({ cases: all, sense, bound, mean, needs }: Target): Verdict {
  const cases = all.filter(({ value }) => !Number.isNaN(value));
  const sign = sense === "at most" ? 1 : -1;
  const worst = sortedBy(cases, ({ value }) => sign * value).at(-1);
  if (worst === undefined) return { outcome: "not measured", value: Number.NaN, worst, covered: 0 };
  const value = mean ? geometricMean(cases.map((one) => one.value)) : worst.value;
  const names = cases.map(({ system }) => NAMES[needs?.of ?? "systems"](system));
  const covered = new Set(names).size;
  const met = covered < (needs?.count ?? 1) ? "met so far" : "met";
  return { outcome: sign * value <= sign * bound ? met : "missed", value, worst: worst.system, covered };
}

export const atMost = (bound: number) => ({ sense: "at most", bound }) as const;
export const atLeast = (bound: number) => ({ sense: "at least", bound }) as const;

export function casesOf<Item extends { system: SystemLabel }>(
  items: readonly Item[],
  measure: (item: Item) => number,
): Target["cases"] {
  return items.map((item) => ({ system: item.system, value: measure(item) }));
}
