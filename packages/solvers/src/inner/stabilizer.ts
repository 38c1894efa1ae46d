// The stabilised step of Burdakov, Dai and Huang (2019): no step is longer than some Δ. It cuts off the rare long
// steps that throw a Barzilai-Borwein iteration far away, and leaves the others as they are.
import { check } from "@spal/kernels";

/** How Δ is chosen. A number c > 0 is their rule: c times the shortest of the first three steps of a call. */
export type Stabilization = "auto" | "none" | number;

/**
 * The longest α so far estimates ‖M⁻¹‖, so the whole correction is about as long as that α times the first direction.
 * The automatic Δ is this many times as much.
 */
const REACH = 16;
/** The steps of one call that the automatic Δ may shorten. No Δ cures a divergence, which has to show. */
const PATIENCE = 50;
const FIRST_STEPS = 3;

export function checkStabilization(stabilization: Stabilization): Stabilization {
  if (stabilization === "auto" || stabilization === "none") return stabilization;
  const requirement = '"auto", "none" or a finite number above 0';
  return check.number("stabilization", stabilization, requirement, (c) => c > 0 && c < Infinity);
}

/** Gives the α to take, for the α of the step rule and the norm of the direction. It serves one call of Ψ. */
export type Stabilizer = (alpha: number, directionNorm: number) => number;

function automatic(): Stabilizer {
  let [firstNorm, longestAlpha, shortened] = [0, 0, 0];
  return (alpha, directionNorm) => {
    firstNorm ||= directionNorm;
    longestAlpha = Math.max(longestAlpha, Math.abs(alpha));
    const most = REACH * longestAlpha * (firstNorm / directionNorm);
    return Math.abs(alpha) > most && shortened++ < PATIENCE ? Math.sign(alpha) * most : alpha;
  };
}

function fromFirstSteps(c: number): Stabilizer {
  let [steps, shortest] = [0, Infinity];
  return (alpha, directionNorm) => {
    if (++steps > FIRST_STEPS) return Math.sign(alpha) * Math.min(Math.abs(alpha), (c * shortest) / directionNorm);
    shortest = Math.min(shortest, Math.abs(alpha) * directionNorm);
    return alpha;
  };
}

export function createStabilizer(stabilization: Stabilization): Stabilizer {
  if (stabilization === "none") return (alpha) => alpha;
  return stabilization === "auto" ? automatic() : fromFirstSteps(stabilization);
}
