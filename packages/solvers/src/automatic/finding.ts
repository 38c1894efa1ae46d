// What an attempt has come to, which of several is best, and the verdict that follows.
import { type Iteration, rowErrors, type Verdict } from "@spal/core";
import { op } from "@spal/kernels";
import type { Contradiction } from "../control/inconsistency";
import { ROUNDING } from "../control/rounding";
import { ACCURACY } from "../control/tuning";

export interface Finding {
  /** Whether no other attempt can do better. */
  readonly final: boolean;
  /** Of the error in z. Left out if nothing vouches for one. */
  readonly estimate?: number;
  /** Without a factor there is no estimate. This says that every row is solved. */
  readonly rowsSolved?: boolean;
  /** Present if K has been shown to be singular, or to be so but for digits that may be meaningless. */
  readonly singular?: { readonly exact: boolean; readonly contradiction?: Contradiction };
  /** The relative change in z that rounding the data can make, where it has been measured. */
  readonly sensitivity?: number;
  /** Measures an iterate in units that suit the matrix. */
  readonly sizeOf?: (z: Float64Array) => number;
}

/** The tolerance, as far as it speaks of z. A tighter one than the default is a demand on the residual alone. */
export const accuracyAsked = ({ monitor }: Iteration): number => Math.max(monitor.tolerance, 1e-8);

/** A solution that is this many times larger than one of the nearby singular system is made of rounding errors. */
const BLOWN_UP = 1e6;
/** From this sensitivity on, the caller is told how few digits the data determine. */
const SENSITIVE = 1e-4;

const digitsOf = (error: number): number => Math.max(Math.floor(-Math.log10(error)), 0);

const ILL_CONDITIONED =
  "The matrix is too ill-conditioned: a change in the last digit of its entries changes the solution completely. Rescale, regularise or reformulate the problem.";
const NEARLY_SINGULAR =
  "The matrix is singular but for its last few digits, and was solved as if it were: this is one of many solutions.";
const RIGHT_TO_ROUNDING = "The solution is right to rounding, which leaves this residual.";

interface Kept extends Finding {
  /** How the iterates rank that have no estimate. */
  readonly backwardError: number;
}

/** Keeps the start of a run, and the best of its findings with the iterate that belongs to it. */
export class Findings {
  /** Whether the caller gave a start other than zero. */
  readonly guessed: boolean;
  private readonly iteration: Iteration;
  private readonly start: Float64Array | undefined;
  private best: Kept | undefined;
  /** The best iterate, unless that is the iteration's own. */
  private saved: Float64Array | undefined;

  constructor(iteration: Iteration) {
    const { space, z } = iteration;
    this.iteration = iteration;
    this.guessed = space.norm(z) > 0;
    this.start = this.guessed ? z.toArray() : undefined;
  }

  /** Whether K is known to be singular, and all that is open is whether more digits would make it regular. */
  get awaitsMoreDigits(): boolean {
    return (
      this.best?.singular !== undefined && (this.best.estimate ?? 1) <= ACCURACY.enough * accuracyAsked(this.iteration)
    );
  }

  get any(): boolean {
    return this.best !== undefined;
  }

  /** Goes back to the start, which has none of the drift or growth that an attempt may have left in z. */
  restart(): void {
    const { iteration, start } = this;
    iteration.recompute(start ? () => void iteration.z.set(start) : op.clear(iteration.z));
    iteration.keepAsBest();
  }

  /** Takes the finding for the current iterate, and returns whether the run is over. */
  add(finding: Finding): boolean {
    const { iteration, best } = this;
    const over = finding.final || iteration.monitor.reason !== undefined;
    const backwardError = finding.estimate === undefined ? rowErrors(iteration).backward() : 0;
    const found = { ...finding, backwardError };
    if (best !== undefined && !this.improves(found, best)) return over;
    // A solution of the stored matrix that is no larger solves the singular one too, however sensitive it is.
    const solvesBoth = best?.singular && !best.singular.contradiction && !finding.singular;
    this.best = solvesBoth ? { ...found, sensitivity: undefined } : found;
    this.saved = over ? undefined : iteration.z.toArray();
    return over;
  }

  /** Returns to the best iterate, and gives the verdict. `advice` is for a run that has come to nothing. */
  conclude(advice: string): void {
    const { iteration, saved } = this;
    if (saved !== undefined) iteration.recompute(() => void iteration.z.set(saved));
    const { estimate } = this.best ?? {};
    const backwardError = rowErrors(iteration).backward();
    if (!(backwardError <= 1)) this.restart();
    iteration.verdict = {
      ...this.judge(advice),
      backwardError: backwardError <= 1 ? backwardError : rowErrors(iteration).backward(),
      ...(estimate !== undefined && { errorEstimate: Math.max(estimate, ACCURACY.rounding) }),
    };
  }

  private improves(found: Kept, best: Kept): boolean {
    const { iteration, saved } = this;
    if (found.rowsSolved) return true;
    if (found.estimate === undefined) {
      return (
        best.estimate === undefined && (found.backwardError < best.backwardError || Number.isNaN(best.backwardError))
      );
    }
    if (best.singular && !found.singular && found.sizeOf && saved) {
      const moderate = found.sizeOf(iteration.z.view()) <= BLOWN_UP * found.sizeOf(saved);
      return moderate && found.estimate <= ACCURACY.enough * accuracyAsked(iteration);
    }
    if (found.singular?.contradiction && !best.singular) return true;
    return best.estimate === undefined || found.estimate <= best.estimate;
  }

  private judge(advice: string): Verdict {
    const { iteration } = this;
    const { monitor, converged: residualMet } = iteration;
    const { estimate = Infinity, rowsSolved, singular, sensitivity = 0 } = this.best ?? {};
    const asked = accuracyAsked(iteration);
    const contradiction = singular?.contradiction;
    if (contradiction && (contradiction.size > monitor.tolerance || !residualMet)) {
      return { reason: "inconsistent", contradictingRows: contradiction.rows };
    }
    if (sensitivity >= 1) return { reason: "stagnated", advice: ILL_CONDITIONED };
    const warnings = [
      singular?.exact === false && NEARLY_SINGULAR,
      estimate > ACCURACY.enough * asked &&
        estimate < Infinity &&
        `Only about ${digitsOf(estimate)} digits of the solution could be made sure of.`,
      sensitivity > SENSITIVE &&
        `The matrix is ill-conditioned: if its entries or the right-hand side were rounded, only about ${digitsOf(sensitivity)} digits of the solution mean anything.`,
    ].filter((warning) => warning !== false);
    if (residualMet && (rowsSolved || estimate <= Math.max(ACCURACY.worst, asked)))
      return { reason: "converged", warnings };
    const rightToRounding = !residualMet && estimate <= asked && iteration.atRoundingLevel();
    if (rightToRounding && monitor.lenient) return { reason: "converged", advice: RIGHT_TO_ROUNDING, warnings };
    if (monitor.reason !== undefined) return {};
    const rounding =
      !residualMet && (estimate <= asked || iteration.terms === undefined) && iteration.atRoundingLevel();
    return { reason: "stagnated", advice: rounding ? ROUNDING : advice };
  }
}
