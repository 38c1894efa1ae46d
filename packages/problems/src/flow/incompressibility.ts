import { CsrMatrix } from "@spal/kernels";
import { assemble, createPattern } from "../elements/assemble";
import type { Dirichlet } from "../elements/boundary";
import { eliminateFromB, liftIntoG } from "../elements/eliminate";
import { linearMass, pressureGradient } from "../elements/integrals";
import type { Mesh } from "../elements/mesh";
import { linearSpace, quadraticSpace } from "../elements/space";

export interface Incompressibility {
  readonly B: CsrMatrix;
  readonly g: Float64Array;
  readonly pressureMass: CsrMatrix;
}

/** The constraint div u = 0 as −Bᵀx = g, with B_ij = −∫ q_j div v_i, given the Dirichlet data of each component. */
export function incompressibility(mesh: Mesh, velocity: readonly Dirichlet[]): Incompressibility {
  const pressure = linearSpace(mesh);
  const pattern = createPattern(quadraticSpace(mesh), pressure);
  const g = new Float64Array(pressure.size);
  const blocks = velocity.map((component, axis) => {
    const block = assemble(pattern, pressureGradient(mesh, axis));
    liftIntoG(block, component, g);
    return [eliminateFromB(block, component.isFixed)];
  });
  const pressureMass = CsrMatrix.fromCsr(assemble(createPattern(pressure, pressure), linearMass(mesh)));
  return { B: CsrMatrix.fromBlocks(blocks), g, pressureMass };
}
