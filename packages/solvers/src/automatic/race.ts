// An iteration that runs against the forecast of a factor. It goes on while the steps that it has left, at its latest
// rate, cost less than the factor would. The steps that it has taken are spent either way.
import type { FactorForecast } from "./forecast";

/** GMRES often starts on a plateau of some ten steps. */
const LEAST_STEPS = 14;
/** It also speeds up as it goes, so its present rate is given the benefit of this factor at least. */
const LEAST_BENEFIT = 1.5;
/** The benefit is larger for as long as the steps so far have cost less than this share of the factor. */
const CHEAP_SHARE = 1 / 5;
/** An iteration that always seems nearly done is given up once it has cost this many factors. */
const MOST_FACTORS = 3;

/** The steps to `target` at the rate of the later half of the residual norms so far. */
function stepsLeft(norms: readonly number[], target: number): number {
  const span = norms.length >> 1;
  const now = norms[norms.length - 1];
  const gain = Math.log(norms[norms.length - 1 - span] / now);
  return gain > 0 ? (span * Math.log(now / target)) / gain : Infinity;
}

export class Race {
  private readonly norms: number[] = [];
  private readonly analyse: () => FactorForecast | undefined;
  private factor: FactorForecast | undefined;

  /** `analyse` gives the forecast from the analysis, or nothing if the factor would not fit. */
  constructor(factor: FactorForecast | undefined, analyse: () => FactorForecast | undefined) {
    this.factor = factor;
    this.analyse = analyse;
  }

  /** Whether there is no factor to turn to. */
  get isUnopposed(): boolean {
    return this.factor === undefined;
  }

  /** Takes the residual norm after each step. Before the factor wins, its forecast is checked against the analysis. */
  goesOn(norm: number, target: number): boolean {
    this.norms.push(norm);
    if (this.isAhead(target)) return true;
    if (this.factor?.analysed === false) this.factor = this.analyse();
    return this.isAhead(target);
  }

  private isAhead(target: number): boolean {
    const { factor, norms } = this;
    const steps = norms.length;
    if (factor === undefined || steps < LEAST_STEPS) return true;
    const benefit = Math.max(LEAST_BENEFIT, (CHEAP_SHARE * factor.steps) / steps);
    return steps <= MOST_FACTORS * factor.steps && stepsLeft(norms, target) <= benefit * factor.steps;
  }
}
