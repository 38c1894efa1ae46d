// A system of one family, perhaps made singular or contradictory, and then given other units, signs and numbering.
import { conditionOf, solveByDenseLu, solveExactly } from "./dense";
import { Draws } from "./draws";
import { type DenseSystem, FAMILIES, type Family, list, penaltyFlow } from "./families";

export type Kind = "regular" | "singular" | "contradictory";

export interface Specimen {
  readonly seed: number;
  readonly family: Family;
  readonly kind: Kind;
  readonly K: number[][];
  readonly b: number[];
  /** The largest error in z over the largest entry of the nearest solution. NaN if there is no solution. */
  errorOf(z: ArrayLike<number>): number;
  /** That of equilibrated dense LU, on a regular system. */
  readonly luError: number;
}

const MOST_CONDITION = 1e18;

/** Two fifths are regular, a fifth singular with solutions, and two fifths have none. */
const KINDS: readonly Kind[] = ["regular", "contradictory", "singular", "regular", "contradictory"];

const dot = (u: number[], v: number[]): number => u.reduce((sum, entry, i) => sum + entry * v[i], 0);
const largest = (v: number[]): number => Math.max(...v.map(Math.abs));

/**
 * Adds an unknown and an equation that are a rounded combination of up to three others: a redundant constraint, or a
 * direction in which G is singular. Its right-hand side is off by `gap` times the terms of those equations.
 */
function withDependentRow(
  { K, b, n }: DenseSystem,
  z: number[],
  gap: number,
  draws: Draws,
): DenseSystem & { dependent: number[] } {
  const [first, count] = draws.next() < 0.7 ? [n, K.length - n] : [0, n];
  const chosen = draws
    .permutation(count)
    .slice(0, draws.integer(1, 3))
    .map((k) => first + k);
  const whole = draws.next() < 0.3;
  const w = K.map((_, i) => (chosen.includes(i) ? (whole ? draws.oneOf([-1, 1, 2]) : draws.signed()) : 0));
  const row = K.map((column) => dot(w, column));
  // What is left of an exact zero in 150 digits is no term.
  const sizes = z.map((entry) => (Math.abs(entry) > 1e-100 ? Math.abs(entry) : 0));
  const terms = dot(
    w.map(Math.abs),
    K.map((entries, i) => dot(entries.map(Math.abs), sizes) + Math.abs(b[i])),
  );
  return {
    K: [...K.map((entries, i) => [...entries, row[i]]), [...row, dot(w, row)]],
    b: [...b, dot(w, b) + gap * (terms || 1)],
    n,
    dependent: [...chosen, K.length],
  };
}

/** No units, one for each block, one for each unknown and its row, or one for each row and each column. */
function drawUnits(size: number, n: number, draws: Draws): [number[], number[]] {
  const reach = draws.between(0, 15);
  const unit = (): number => draws.decades(-reach, reach);
  const byBlock = (): number[] => [unit(), unit()].flatMap((own, block) => list(block ? size - n : n, () => own));
  const shared = list(size, unit);
  return draws.oneOf<[number[], number[]]>([
    [list(size, () => 1), list(size, () => 1)],
    [byBlock(), byBlock()],
    [shared, shared],
    [list(size, unit), list(size, unit)],
  ]);
}

function drawRegular(family: Family, draws: Draws): DenseSystem {
  for (;;) {
    const system = FAMILIES[family](draws);
    if (
      conditionOf(
        system.K,
        system.b.map(() => draws.signed()),
      ) <= MOST_CONDITION
    )
      return system;
  }
}

export function specimen(seed: number): Specimen {
  const draws = new Draws(seed);
  const families = Object.keys(FAMILIES) as Family[];
  const [family, kind] = [families[seed % families.length], KINDS[seed % KINDS.length]];
  const leaks = kind === "contradictory" && family === "penalty rows" && draws.next() < 0.5;
  const base = leaks ? penaltyFlow(draws, true) : drawRegular(family, draws);
  const gap = kind === "contradictory" ? draws.decades(-6, 0) : 0;
  const extended =
    kind === "regular" || leaks ? undefined : withDependentRow(base, solveExactly(base.K, base.b), gap, draws);
  const system = extended ?? base;
  const size = system.K.length;
  const [rowUnits, columnUnits] = drawUnits(size, base.n, draws);
  const sign = draws.oneOf([-1, 1]);
  const signOf = (i: number): number => (i < base.n ? 1 : sign);
  const order = draws.next() < 0.3 ? draws.permutation(size) : list(size, (i) => i);
  const K = order.map((i) => order.map((j) => signOf(i) * rowUnits[i] * system.K[i][j] * columnUnits[j]));
  const b = order.map((i) => signOf(i) * rowUnits[i] * system.b[i]);
  if (kind === "contradictory") return { seed, family, kind, K, b, errorOf: () => Number.NaN, luError: Number.NaN };
  const errorOf = extended
    ? distanceToSolutions(
        K,
        b,
        extended.dependent.map((i) => order.indexOf(i)),
      )
    : errorAgainst(solveExactly(K, b));
  return { seed, family, kind, K, b, errorOf, luError: extended ? Number.NaN : errorOf(solveByDenseLu(K, b)) };
}

const errorAgainst =
  (exact: number[]) =>
  (z: ArrayLike<number>): number =>
    largest(exact.map((entry, i) => z[i] - entry)) / largest(exact);

/** Any one of the dependent equations may be left out, and its unknown given any value. */
function distanceToSolutions(K: number[][], b: number[], dependent: number[]): Specimen["errorOf"] {
  const without = (i: number, z: ArrayLike<number>): number[] =>
    solveExactly(
      K.with(
        i,
        K.map((_, j) => Number(j === i)),
      ),
      b.with(i, z[i]),
    );
  return (z) => Math.min(...dependent.map((i) => errorAgainst(without(i, z))(z)).filter((error) => error >= 0));
}
