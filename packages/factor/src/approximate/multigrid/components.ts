// Where a matrix couples the components of a vector field, as in elasticity, it nearly annihilates a constant in each
// component alone, and an aggregate that mixes components can represent none of them. So the components are coarsened
// apart, and only the coarse matrix couples them again: the unknown-based approach of Ruge and Stüben (1987).
import { type Workspace, wasm } from "../module";
import { allocateRows, type SingleMatrix } from "../single/matrix";

/**
 * Entries that lead to other components speak for a division into them, unless they fail to cancel, as they do where
 * it merely cuts through one field. Their share of a row, less a multiple of their sum, must reach LEAST_SCORE.
 */
const NET_PENALTY = 3;
const LEAST_SCORE = 0.02;
const SAMPLES = 500;

/**
 * The address of a u8 array with the component of each row, or nothing if A is not seen to have any. There may be
 * two to four of them, one after another or interleaved.
 */
export function findComponents(owner: Workspace, A: SingleMatrix, smooth: number): number | undefined {
  const { rows, table } = A;
  // The stride shares no factor with a number of components, so the sample has rows of each.
  const stride = 6 * Math.floor(rows / SAMPLES / 6) + 1;
  let best: { run: number; count: number; score: number } | undefined;
  for (const count of [2, 3, 4].filter((divisor) => rows % divisor === 0)) {
    for (const run of [rows / count, 1]) {
      const [crossing, net] = [0, 1].map((signed) =>
        wasm.exports.measureCrossing(rows, stride, table, smooth, run, count, signed),
      );
      const score = crossing - NET_PENALTY * net;
      if (score > (best?.score ?? LEAST_SCORE)) best = { run, count, score };
    }
  }
  if (best === undefined) return undefined;
  const components = owner.allocate(rows);
  owner.run("labelComponents", rows, 4 * rows, best.run, best.count, components);
  return components;
}

/** A without the entries between different components. */
export function withinComponents(owner: Workspace, A: SingleMatrix, components: number): SingleMatrix {
  const lengths = owner.allocate(4 * A.rows);
  owner.run("measureWithin", A.rows, A.entries, A.table, components, lengths);
  const within = allocateRows(owner, A.rows, A.columns, lengths);
  owner.run("copyWithin", A.rows, 2 * A.entries, A.table, components, within.table);
  return within;
}

/** The component of each of `count` aggregates. `of` is the i32 array with the aggregate of each row. */
export function coarseComponents(
  owner: Workspace,
  rows: number,
  components: number,
  { count, of }: { count: number; of: number },
): number {
  const coarse = owner.allocate(count);
  wasm.exports.inheritComponents(rows, of, components, coarse);
  return coarse;
}
