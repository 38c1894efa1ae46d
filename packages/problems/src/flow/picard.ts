// Picard's iteration for the steady Navier-Stokes equations: the velocity of one Oseen system is the wind of the next.
import { SpalError } from "@spal/kernels";
import { prepare } from "@spal/solvers";
import type { Oseen } from "./oseen";

/** Tight enough that the wind, and so the problem, does not depend on how the systems were solved. */
const TOLERANCE = 1e-12;

/** The linear system of a Picard step could not be solved. */
export class PicardError extends SpalError {
  override name = "PicardError";
  /** 0 is the Stokes solve that starts the iteration. */
  readonly step: number;

  constructor(step: number, cause: string) {
    super(`${step === 0 ? "The Stokes solve" : `Picard step ${step}`} did not converge. ${cause}`);
    this.step = step;
  }
}

export interface PicardOptions {
  readonly steps: number;
  readonly threads?: number;
  /** Called as each of the steps from 1 on starts. */
  onStep?(step: number): void;
}

/** The velocity after the Stokes solve, which is step 0 and has no wind, and `steps` Picard steps. */
export function picardWind({ B, g, momentum }: Oseen, { steps, threads, onStep }: PicardOptions): Float64Array {
  let { G, f } = momentum(new Float64Array(B.rows), { keepZeros: true });
  const solver = prepare({ G, B }, { tolerance: TOLERANCE, threads });
  try {
    let initialGuess: { x: Float64Array; y: Float64Array } | undefined;
    for (let step = 0; ; step++) {
      const { x, y, converged, message } = solver.solve({ f, g, initialGuess });
      if (!converged) throw new PicardError(step, message);
      if (step === steps) return x;
      onStep?.(step + 1);
      initialGuess = { x, y };
      ({ G, f } = momentum(x, { keepZeros: true }));
      solver.update({ G });
    }
  } finally {
    solver.dispose();
  }
}
