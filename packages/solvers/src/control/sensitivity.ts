import type { Iteration } from "@spal/core";
import { op, type Vector } from "@spal/kernels";
import { sideTask } from "../inner/one-step";
import { equilibratedSize, type Factored } from "./factored";
import { withVectors } from "./null-vectors";

/**
 * The relative change in z if the entries of K and b were rounded otherwise: one solve with a random residual of that
 * size (Kenney and Laub, 1994). From 1 up, the data do not determine a single digit.
 */
export function sensitivity({ space, z, terms }: Iteration, system: Factored): number {
  return withVectors(space, 2, (r, d) => {
    space.run(op.multiply(r, r.randomize(2), terms as Vector), op.scale(r, Number.EPSILON / 2, r));
    system.psi.solve(sideTask(space, r, d));
    return equilibratedSize(system, d.view()) / equilibratedSize(system, z.view()) || 0;
  });
}
