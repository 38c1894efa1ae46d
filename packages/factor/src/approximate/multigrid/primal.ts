import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import type { Field } from "../single/field";
import type { SingleMatrix } from "../single/matrix";
import { scaledConstant } from "../single/scaling";
import { findComponents } from "./components";
import { vCycle } from "./cycle";

/** The cycle for the scaled matrix G of a field, which may hold several components unless they have lanes. */
export function primalCycle(
  owner: Workspace,
  G: SingleMatrix,
  field: Field,
  scale: number,
  coarsestSize: number,
): LaneSolver {
  const smooth = scaledConstant(owner, field, scale);
  const components = field.copies === 1 && G.rows > coarsestSize ? findComponents(owner, G, smooth) : undefined;
  return vCycle(owner, { A: G, smooth, components }, field.copies, coarsestSize);
}
