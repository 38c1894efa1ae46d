import {
  type BoundInnerSolver,
  type InnerReport,
  type InnerSolver,
  type InnerTask,
  ResidentSystem,
  SaddleSystem,
  Splitting,
} from "@spal/core";
import { CsrMatrix } from "@spal/kernels";
import { checkReport } from "../inner/report";
import { asOperator, type Specimen, wave } from "./specimens";
import { brief, demand, haveSameBits } from "./violation";

export interface Request {
  readonly delta: number;
  /** Picks the right-hand side. */
  readonly seed?: number;
  /** The norm of δ multiplies the entries of the multipliers by this. */
  readonly multiplierWeight?: number;
  readonly stepsLeft?: number;
  /** The call of `step` that is the first to answer false. */
  readonly stopAt?: number;
}

export interface Answer {
  readonly d: Float64Array;
  readonly steps: number;
  /** The true ‖r − Md‖ / ‖r‖. */
  readonly accuracy: number;
}

/** How far a residual from a recurrence may be from the true one, relative to ‖r‖. */
const DRIFT = 1e-9;
/** Far more than a solver needs for these systems. */
const ENOUGH_STEPS = 10_000;

const norm = (v: Float64Array): number => Math.sqrt(v.reduce((sum, entry) => sum + entry * entry, 0));
const minus = (u: Float64Array, v: Float64Array): Float64Array => u.map((entry, i) => entry - v[i]);

/** An inner solver that is bound to a specimen. Each call is held to the rules, by products of the trial's own. */
export class Trial {
  readonly psi: BoundInnerSolver;
  private specimen: Specimen;
  private readonly threads: number;
  private splitting: Splitting;
  private calls = 0;

  constructor(inner: InnerSolver, specimen: Specimen, threads = 1) {
    this.specimen = specimen;
    this.threads = threads;
    this.splitting = this.split();
    try {
      this.psi = inner.bind(this.splitting);
      demand(typeof this.psi?.solve === "function", "bind must return an object with a method solve.");
    } catch (error) {
      this.splitting.resident.dispose();
      throw error;
    }
  }

  /** Changes ω under the solver, as an automatic ω does. */
  setOmega(omega: number): void {
    this.specimen = { ...this.specimen, omega };
    this.splitting.setOmega(omega);
  }

  /** Moves the solver to other values, as a prepared solver does: the old space is gone by then. */
  update(specimen: Specimen): void {
    this.splitting.resident.dispose();
    this.specimen = specimen;
    this.splitting = this.split();
    this.psi.update?.(this.splitting);
  }

  /** Begins another right-hand side. */
  reset(): void {
    this.calls = 0;
    this.psi.reset?.();
  }

  call({ delta, seed = 1, multiplierWeight = 1, stepsLeft = ENOUGH_STEPS, stopAt = stepsLeft }: Request): Answer {
    const { space, n } = this.splitting;
    const K = SaddleSystem.fromBlocks(this.specimen).K as CsrMatrix;
    const rEntries = wave(space.size, 2 + seed);
    const rNorm = norm(rEntries);
    const weighted = (v: Float64Array): number => norm(v.map((entry, i) => (i < n ? entry : multiplierWeight * entry)));
    const [r, d] = [space.vector().set(rEntries), space.vector()];
    let reported = 0;
    const task: InnerTask = {
      r,
      rNorm,
      d,
      delta,
      stepsLeft,
      outerStep: ++this.calls,
      accuracy(s, twoNorm = norm(s.view())) {
        const isTrue = Math.abs(twoNorm - norm(s.view())) <= DRIFT * Math.max(rNorm, twoNorm);
        demand(isTrue, "The second argument of task.accuracy must be the 2-norm of the first.");
        return weighted(s.view()) / weighted(rEntries);
      },
      step(outerNorm, pending) {
        demand(++reported <= stopAt, "solve must return once task.step has answered false, but it took another step.");
        if (outerNorm !== undefined && !pending) {
          const actual = norm(minus(rEntries, K.apply(d.view())));
          const isTrue = Math.abs(outerNorm - actual) <= DRIFT * Math.max(rNorm, actual);
          demand(isTrue, `task.step was told ${brief(outerNorm)}, but ‖r − Kd‖ is ${brief(actual)}.`);
        }
        return reported < stopAt;
      },
    };
    const report = this.psi.solve(task);
    demand(haveSameBits(r.view(), rEntries), "solve must not change r.");
    demand(this.splitting.omega === this.specimen.omega, "An inner solver must not change ω.");
    const dEntries = d.toArray();
    demand(dEntries.every(Number.isFinite), "d must be finite.");
    const s = minus(minus(rEntries, K.apply(dEntries)), this.timesN(dEntries));
    const accuracy = weighted(s) / weighted(rEntries);
    checkSteps(report, reported, stepsLeft);
    checkClaims(checkReport(report), s, accuracy, rNorm);
    space.release(r, d);
    return { d: dEntries, steps: report.steps, accuracy };
  }

  dispose(): void {
    try {
      this.psi.dispose?.();
    } finally {
      this.splitting.resident.dispose();
    }
  }

  private timesN(d: Float64Array): Float64Array {
    const { n, Q, omega } = this.splitting;
    const Nd = new Float64Array(d.length);
    (Q instanceof CsrMatrix ? Q : CsrMatrix.fromDiagonal(Q)).apply(d.subarray(n), Nd.subarray(n));
    return Nd.map((entry) => omega * entry);
  }

  private split(): Splitting {
    const { G, B, C, Q, omega, matrixFree } = this.specimen;
    const blocks = matrixFree ? { G: asOperator(G), B: asOperator(B), C: C && asOperator(C) } : { G, B, C };
    return new Splitting(new ResidentSystem(SaddleSystem.fromBlocks(blocks), this.threads), omega, Q);
  }
}

function checkSteps(report: InnerReport, reported: number, stepsLeft: number): void {
  const steps = report?.steps;
  demand(Number.isInteger(steps) && steps >= 1, `solve must return { steps } of at least 1, but gave ${steps}.`);
  demand(steps >= reported, `solve reported ${steps} steps, but called task.step ${reported} times.`);
  demand(steps <= stepsLeft, `solve took ${steps} steps, but task.stepsLeft was ${stepsLeft}.`);
}

function checkClaims(report: InnerReport, s: Float64Array, actual: number, rNorm: number): void {
  const { accuracy = actual, residual, breakdown } = report;
  const slack = DRIFT * Math.max(1, actual);
  demand(breakdown === undefined, `solve broke down on a well-conditioned M: ${breakdown}`);
  demand(
    Math.abs(accuracy - actual) <= slack,
    `solve reported an accuracy of ${brief(accuracy)}, but it is ${brief(actual)} in the norm of task.accuracy.`,
  );
  demand(
    residual === undefined || norm(minus(residual.view(), s)) <= slack * rNorm,
    "The residual that solve returned is not r − Md.",
  );
}
