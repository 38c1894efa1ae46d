import type { Split } from "@spal/solvers";
import { counted, formatCount } from "./format";

const MOST_SHOWN = 6;

/** The first few of some 0-based positions, as people with 1-based files count them. */
export function formatPositions(positions: ArrayLike<number>, count = positions.length): string {
  const shown = Array.from({ length: Math.min(positions.length, MOST_SHOWN) }, (_, k) => positions[k] + 1);
  return `${shown.join(", ")}${count > shown.length ? ", …" : ""} (counting from 1)`;
}

/** The value of --multipliers that names these ascending indices, if they are regular. */
export function multipliersFlag({ primal, multipliers }: Split): string | undefined {
  const [n, m] = [primal.length, multipliers.length];
  if (m === 0 || multipliers[0] === n) return `last:${m}`;
  const stride = multipliers[0] + 1;
  const strided = m === Math.floor((n + m) / stride) && multipliers.every((i, k) => i + 1 === (k + 1) * stride);
  return strided ? `every:${stride}` : undefined;
}

export const formatUnknowns = (n: number, m: number): string =>
  `n = ${formatCount(n)} primal, m = ${counted(m, "multiplier")}`;

/** Where the multipliers are, and how that is known. */
export function formatSplit(split: Split, givenAs = "as given"): string {
  const { multipliers, evidence } = split;
  if (evidence === "none") return "none: the matrix shows no saddle-point structure";
  const where = multipliersFlag(split) ?? `unknowns ${formatPositions(multipliers)}`;
  return `${where}, ${evidence === "given" ? givenAs : `found by ${evidence}`}`;
}
