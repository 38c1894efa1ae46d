// Whether the factor of an earlier matrix is worth a try on a new one. Each step on it must save more than it costs.
import type { SaddleSystem } from "@spal/core";
import { sampledRow } from "../input/survey";
import { COST } from "./tuning";

const SAMPLED_ENTRIES = 256;
/** After an old factor has failed, the next is tried only on a change that is this many times smaller. */
const CAUTION = 3;
/** The error to which the default solve goes. */
const USUAL_GOAL = 1e-9;

function sampleEntries({ given }: SaddleSystem): number[] {
  const blocks = given.flat().filter((block) => block !== undefined);
  return blocks.flatMap(({ value }) =>
    Array.from({ length: SAMPLED_ENTRIES }, (_, k) => value[sampledRow(k, value.length)] ?? 0),
  );
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 0;

/** The typical relative change of an entry. A common factor, or a change in a few rows, costs FGMRES only a few steps. */
function typicalChange(before: readonly number[], after: readonly number[]): number {
  const ratios = before.flatMap((entry, k) => (entry === 0 ? [] : [after[k] / entry]));
  const common = median(ratios);
  return median(ratios.map((ratio) => Math.abs(ratio / common - 1))) || 0;
}

export class Reuse {
  /** The extra steps that the old factor may still cost before a new one would have been cheaper. */
  private credit = 0;
  /** Of the matrix that was factored. */
  private factored: { readonly entries: number; readonly sample: readonly number[] } | undefined;
  private change = 0;
  /** The largest change on which to try. */
  private bearable = Infinity;

  /** The steps within which FGMRES on the old factor must promise to finish, or 0 if it has used them up. */
  get budget(): number {
    return this.credit > 0 ? COST.freshSteps + this.credit : 0;
  }

  /**
   * Takes a new matrix, whose own factor would cost `factorCost` steps, and the matrix of the old factor unless that has
   * been offered another already. Returns whether to try the old factor first.
   */
  offer(system: SaddleSystem, factorCost: number, old?: SaddleSystem): boolean {
    if (factorCost < 2 * COST.freshSteps) return false;
    if (old !== undefined) this.factored = { entries: old.entries, sample: sampleEntries(old) };
    const { factored } = this;
    this.credit = factorCost;
    this.change = factored?.entries === system.entries ? typicalChange(factored.sample, sampleEntries(system)) : 0;
    // A step can hardly leave less of the error than the fraction by which most entries have changed.
    const mayFinish = this.change ** this.budget <= USUAL_GOAL;
    return this.change <= this.bearable && mayFinish;
  }

  /** Takes the outcome of a solve on the old factor. */
  charge(steps: number, succeeded: boolean): void {
    this.credit -= Math.max(steps - COST.freshSteps, 0);
    if (!succeeded && this.change > 0) this.bearable = this.change / CAUTION;
  }
}
