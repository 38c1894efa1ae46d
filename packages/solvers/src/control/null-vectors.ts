// What a factor cannot see. An error v becomes v − ΨKv in each step, which removes it unless it lies along an
// eigenvector that ω hides. That is harmless for a null vector of K, and for any other it makes the answer wrong while
// the corrections look small. So a random error is sent through the iteration, and what survives is put to the test.
import { op, type Vector, type VectorSpace } from "@spal/kernels";
import { sideTask } from "../inner/one-step";
import { attainableDelta, equilibratedSize, type Factored, largestByBlock } from "./factored";
import { NULL_VECTOR } from "./tuning";

export interface NullVector {
  readonly kind: "null";
  readonly v: Float64Array;
  /** Whether each row of Kv cancels by itself, so that no scaling had a say. */
  readonly byRows: boolean;
  /** Whether Kv is zero within rounding, not just nearly. */
  readonly exact: boolean;
  /** Whether the steps still move v. Then K as it is stored may be regular, which more digits would show. */
  readonly resolvable: boolean;
}

/** What is left of a vector after the iteration has removed all that it can. */
export type Survivor =
  | { readonly kind: "none" }
  /** A step removes the fraction `rate` of it. */
  | { readonly kind: "hidden"; readonly rate: number }
  | NullVector;

/** What an iterating Ψ is asked for: two calls decide. */
const DELTA = 1e-5;
const MOST_STEPS = 30;
/** A step that moves a null vector by less than this is rounding error. */
const AT_REST = 4 * Number.EPSILON;

/** Lends vectors to `work`. */
export function withVectors<Result>(space: VectorSpace, count: number, work: (...vectors: Vector[]) => Result): Result {
  const vectors: Vector[] = [];
  try {
    while (vectors.length < count) vectors.push(space.vector());
    return work(...vectors);
  } finally {
    space.release(...vectors);
  }
}

/** A vector of random entries of size 1 in the units of the equilibrated matrix. */
export function randomError({ loaded, columnScale }: Factored): Float64Array {
  const random = withVectors(loaded.space, 1, (v) => v.randomize(1).toArray());
  // No entry is near zero, so that an error in a single unknown is well represented.
  for (let j = 0; j < random.length; j++) random[j] = (random[j] + Math.sign(random[j])) * columnScale[j];
  return random;
}

export function findSurvivor(system: Factored, start: Float64Array): Survivor {
  const { survivor, lastStep } = iterateOnError(system, start);
  if (survivor.kind !== "null" || !survivor.resolvable || system.iterates) return survivor;
  // The terms of a true null vector can mask a hidden error beside it. The last step has none of the former.
  const moving = iterateOnError(system, lastStep).survivor;
  if (moving.kind === "hidden") return moving;
  return moving.kind === "null"
    ? { ...survivor, exact: survivor.exact && moving.exact }
    : { ...survivor, resolvable: false };
}

function iterateOnError(system: Factored, start: Float64Array): { survivor: Survivor; lastStep: Float64Array } {
  const { loaded, psi } = system;
  const { space } = loaded;
  return withVectors(space, 5, (v, d, Kv, terms, zero) => {
    const first = equilibratedSize(system, v.set(start).view());
    let [size, step] = [first, Infinity];
    for (let k = 0; k < MOST_STEPS && step > Number.EPSILON * size; k++) {
      space.run(loaded.exactResidual(v, zero, Kv, terms));
      psi.solve(sideTask(space, Kv, d, attainableDelta(system, DELTA, Kv, terms)));
      space.run(op.add(v, v, -1, d));
      const before = { size, step };
      [size, step] = [equilibratedSize(system, v.view()), equilibratedSize(system, d.view())];
      if (size <= NULL_VECTOR.vanished * first) return { survivor: { kind: "none" }, lastStep: start };
      if (!(Math.min(step / before.step, size / before.size) <= NULL_VECTOR.contraction)) break;
    }
    const survivor = v.toArray();
    let found: Survivor = { kind: "hidden", rate: step / size };
    for (const noise of size < Infinity ? NULL_VECTOR.noise : []) {
      const cleaned = survivor.map((entry, j) => (Math.abs(entry / system.columnScale[j]) > noise * size ? entry : 0));
      space.run(loaded.exactResidual(v.set(cleaned), zero, Kv, terms));
      const zeroness = judgeProduct(system, Kv.view(), terms.view());
      if (zeroness === undefined || (found.kind === "null" && !zeroness.exact)) continue;
      found = { kind: "null", v: cleaned, ...zeroness, resolvable: step > AT_REST * size };
      if (zeroness.exact) break;
    }
    return { survivor: found, lastStep: d.toArray() };
  });
}

/** Whether Kv is zero. Rows that do not cancel may be excused as negligible, if the scaling can be trusted with that. */
function judgeProduct(
  system: Factored,
  Kv: Float64Array,
  terms: Float64Array,
): { byRows: boolean; exact: boolean } | undefined {
  const { rounding, cancelled, negligible } = NULL_VECTOR;
  const { n } = system.loaded.system;
  const largest = largestByBlock(system, terms);
  let [byRows, exact] = [true, true];
  for (let i = 0; i < Kv.length; i++) {
    const left = Math.abs(Kv[i]);
    if (left <= rounding * terms[i]) continue;
    const block = largest[i < n ? 0 : 1] / Math.abs(system.rowScale[i]);
    const cancels = left <= cancelled * terms[i];
    // A shifted factor spreads the rounding of all rows evenly. One that leaves a row out has no such excuse.
    exact &&= left <= rounding * block && !(cancels && system.deflated);
    if (cancels) continue;
    if (left > rounding * block && terms[i] > negligible * block) return undefined;
    byRows = false;
  }
  return byRows || system.unitFree || hasTameUnits(system) ? { byRows, exact } : undefined;
}

/** Equilibration can make any entry look negligible, but only by scales that differ widely. */
function hasTameUnits({ loaded, rowScale, columnScale }: Factored): boolean {
  const { n } = loaded.system;
  return [rowScale, columnScale]
    .flatMap((scale) => [scale.subarray(0, n), scale.subarray(n)])
    .every((block) => {
      let [least, most] = [Infinity, 0];
      for (const scale of block) [least, most] = [Math.min(least, Math.abs(scale)), Math.max(most, Math.abs(scale))];
      return most <= NULL_VECTOR.tame * least;
    });
}

/** ΨKΨ in place of Ψ. Its corrections have no part in the null space, along which z would otherwise drift. */
export function withoutDrift(system: Factored): Factored {
  const { loaded, psi } = system;
  const { space } = loaded;
  const solve: Factored["psi"]["solve"] = ({ r, d }) =>
    withVectors(space, 3, (Kd, terms, zero) => {
      psi.solve(sideTask(space, r, d));
      space.run(loaded.exactResidual(d, zero, Kd, terms));
      return psi.solve(sideTask(space, Kd, d));
    });
  return { ...system, psi: { solve } };
}
