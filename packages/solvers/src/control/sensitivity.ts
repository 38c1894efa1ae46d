import type { Iteration } from "@spal/core";
import { op, type Vector } from "@spal/kernels";
import { sideTask } from "../inner/one-step";
import { equilibratedSize, type Factored } from "./factored";
import { withVectors } from "./null-vectors";

/** A relative change in z. */
export interface Sensitivity {
  readonly inCallersUnits: number;
  readonly equilibrated: number;
}

const largest = (v: Float64Array): number => v.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

/**
 * How z would change if the entries of K and b were rounded otherwise: solves with random residuals of that size
 * (Kenney and Laub, 1994). From 1 up, the data do not determine a single digit.
 */
export function measureSensitivity({ space, z, terms }: Iteration, system: Factored, samples: number): Sensitivity {
  return withVectors(space, 2, (r, d) => {
    let [own, equilibrated] = [0, 0];
    for (let sample = 1; sample <= samples; sample++) {
      // Seeds that are close together begin alike.
      r.randomize(Math.imul(sample, 0x9e3779b9));
      space.run(op.multiply(r, r, terms as Vector), op.scale(r, Number.EPSILON, r));
      system.psi.solve(sideTask(space, r, d));
      own = Math.max(own, largest(d.view()));
      equilibrated = Math.max(equilibrated, equilibratedSize(system, d.view()));
    }
    return {
      inCallersUnits: own / largest(z.view()) || 0,
      equilibrated: equilibrated / equilibratedSize(system, z.view()) || 0,
    };
  });
}
