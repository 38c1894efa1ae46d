// The inertia of a symmetric matrix by Sylvester's law: LDLᵀ of A + τI counts the eigenvalues below −τ, and that of
// A − τI those below τ. A count is kept only with the evidence that the factor's errors did not change it, and that
// the eigenvalues in between are zero.
import { type Analysis, analyse } from "@spal/factor";
import { type CsrMatrix, InputError } from "@spal/kernels";
import type { Original } from "../input/translation";
import { areNullVectors, type Product, randomStarts, refineToNull, survivor } from "./evidence";
import { analyseAsDense, analyseInPairs } from "./pivot-groups";
import { SCALINGS } from "./scalings";
import { type Resources, withShiftedFactor } from "./shifted-factor";

/** How many eigenvalues of a symmetric matrix have each sign. */
export interface Inertia {
  readonly positive: number;
  readonly negative: number;
  /** Zero to working precision: the rounding of the entries could account for them. */
  readonly zero: number;
  /** Present if the counts are only a best guess, and says why. */
  readonly uncertain?: string;
}

/** A smaller τ tells smaller eigenvalues from zero. A larger one keeps the factor of a singular matrix stable. */
const SHIFTS = { usual: 1e-11, small: 1e-14, large: 1e-7 };
/** Enough to remove from a null vector each eigenvalue above 10τ, and too few to remove one below τ. */
const NULL_STEPS = 6;
/** A dense factor of this order takes about a second. */
const LARGEST_DENSE = 2000;
const PIVOT_THRESHOLD = 0.1;

const UNRESOLVED = "K is too ill-conditioned: some eigenvalues counted as zero may only be tiny.";
const UNSTABLE = "No factorization of K was stable enough to prove the signs of its pivots.";

function countWithShift(A: CsrMatrix, analysis: Analysis, tau: number, resources: Resources): Inertia {
  const size = A.rows;
  const shifted =
    (shift: number): Product =>
    (v) =>
      A.apply(v).map((entry, i) => entry + shift * v[i]);
  const optionsFor = (shift: number) => ({
    ...resources,
    shift: new Float64Array(size).fill(shift),
    pivotThreshold: PIVOT_THRESHOLD,
  });
  const below = withShiftedFactor(A, analysis, optionsFor(tau), (F) => {
    const count = F.negativePivots;
    if (!survivor(F, shifted(0), size)) return { count, regular: true };
    if (survivor(F, shifted(tau), size)) return { count, unstable: true };
    const candidates = randomStarts(size).map((v) => refineToNull(F, shifted(0), v, NULL_STEPS));
    return { count, exact: areNullVectors(A, candidates) };
  });
  const negative = below.count;
  const ifRegular = { positive: size - negative, negative, zero: 0 };
  if (below.regular) return ifRegular;
  if (below.unstable) return { ...ifRegular, uncertain: UNSTABLE };
  return withShiftedFactor(A, analysis, optionsFor(-tau), (F) => {
    if (survivor(F, shifted(-tau), size)) return { ...ifRegular, uncertain: UNSTABLE };
    const counts = { positive: size - F.negativePivots, negative, zero: F.negativePivots - negative };
    return counts.zero === 0 || below.exact ? counts : { ...counts, uncertain: UNRESOLVED };
  });
}

/** From certain, through stable with the fewest eigenvalues in doubt, to unstable. */
const doubt = ({ uncertain, zero }: Inertia): number => (uncertain === UNSTABLE ? Infinity : uncertain ? zero : 0);
const surer = (first: Inertia, second: Inertia): Inertia => (doubt(second) < doubt(first) ? second : first);

/** Tries more and more freedom to pivot, for as long as stability is what stands in the way. */
function countScaled(A: CsrMatrix, multipliers: number, resources: Resources): Inertia {
  const { threads } = resources;
  const analyses = [() => analyse(A, { multipliers, threads }), () => analyseInPairs(A, threads)];
  if (A.rows <= LARGEST_DENSE) analyses.push(() => analyseAsDense(A, threads));
  const counts: Inertia[] = [];
  for (const makeAnalysis of analyses) {
    const analysis = makeAnalysis();
    try {
      const first = countWithShift(A, analysis, SHIFTS.usual, resources);
      if (!first.uncertain) return first;
      const tau = first.uncertain === UNSTABLE ? SHIFTS.large : SHIFTS.small;
      const second = countWithShift(A, analysis, tau, resources);
      counts.push(first, second);
      if (!second.uncertain || (first.uncertain === UNRESOLVED && second.uncertain === UNRESOLVED)) break;
    } finally {
      analysis.dispose();
    }
  }
  return counts.reduce(surer);
}

export function checkSymmetric({ K, adviceOnSymmetry }: Original): void {
  const at = K.findAsymmetry();
  if (at === undefined) return;
  const entries = `its entries (${at.row}, ${at.column}) and (${at.column}, ${at.row}) differ`;
  throw new InputError("K", `Only a symmetric K has an inertia, but ${entries}. ${adviceOnSymmetry}`.trim());
}

/** For a K that `checkSymmetric` has passed. */
export function countInertia({ K, primal, multipliers }: Original, resources: Resources): Inertia {
  if (K.rows === 0) return { positive: 0, negative: 0, zero: 0 };
  const order = new Int32Array(K.rows);
  order.set(primal);
  order.set(multipliers, primal.length);
  const ordered = K.submatrix(order, order);
  // The mean with the transpose removes the rounding of the assembly, and leaves equal entries as they are.
  const A = ordered.add(ordered.transpose().add(ordered, -1), 0.5);
  const counts: Inertia[] = [];
  for (const scale of SCALINGS) {
    counts.push(countScaled(scale(A), multipliers.length, resources));
    if (!counts.at(-1)?.uncertain) break;
  }
  return counts.reduce(surer);
}
