// Stokes flow in (0,1)×(1,2) over Darcy flow in (0,1)², which meet on Γ at y = 1. With head φ and velocity u:
//
//   κ ∫ ∇φ·∇ψ   + ∫_Γ u₂ ψ                          = 0     mass is conserved across Γ
//   ν ∫ ∇u₁·∇v₁ + √(ν/κ) ∫_Γ u₁ v₁ − ∫ p ∂v₁/∂x = 0     Beavers-Joseph-Saffman slip
//   ν ∫ ∇u₂·∇v₂ − ∫_Γ φ v₂         − ∫ p ∂v₂/∂y = 0     normal forces balance
import { CsrMatrix } from "@spal/kernels";
import { assemble, createPattern } from "../elements/assemble";
import { dirichletData } from "../elements/boundary";
import type { Point } from "../elements/element";
import { eliminateFromG, liftIntoF } from "../elements/eliminate";
import { diffusion, edgeMass } from "../elements/integrals";
import { createMesh, type Mesh, nodeCount } from "../elements/mesh";
import { quadraticSpace, type Space } from "../elements/space";
import { join } from "../vectors";
import { type Incompressibility, incompressibility } from "./incompressibility";

/** κ. */
export const CONDUCTIVITY = 0.1;

export interface StokesDarcy extends Incompressibility {
  readonly G: CsrMatrix;
  readonly f: Float64Array;
  readonly mesh: Mesh;
  readonly porousMesh: Mesh;
}

/** The unit square that starts at y = bottom, with 2^level × 2^level pairs of triangles. */
export function squareMesh(bottom: number, level: number): Mesh {
  return createMesh({ cellType: "triangle", lower: [0, bottom], upper: [1, bottom + 1] }, 1 / 2 ** level);
}

/** The trace on Γ of the quadratic space. Its cells are the edges along Γ, from left to right. */
function interfaceSpace(mesh: Mesh): Space {
  const first = mesh.coordinates[1].indexOf(1);
  const unknowns = new Int32Array(3 / mesh.cellWidth).map((_, k) => first + 2 * Math.floor(k / 3) + (k % 3));
  return { size: nodeCount(mesh), perCell: 3, unknowns };
}

/** The primal unknowns are φ, u₁ and u₂, in that order. The outer boundary takes its data from an exact solution. */
export function discretiseStokesDarcy(level: number, viscosity: number): StokesDarcy {
  const porousMesh = squareMesh(0, level);
  const mesh = squareMesh(1, level);

  const outer = (region: Mesh, exact: (point: Point) => number) =>
    dirichletData(region, ([x, y]) => (y === 1 && x > 0 && x < 1 ? undefined : exact([x, y])));
  const head = outer(
    porousMesh,
    ([x, y]) => (x * (1 - x) * (y - 1) + y ** 3 / 3 - y ** 2 + y) / CONDUCTIVITY + 2 * viscosity * x,
  );
  const velocity = [outer(mesh, ([, y]) => (y - 1) ** 2), outer(mesh, ([x]) => x ** 2 - x)];
  const isFixed = new Uint8Array(join([head, ...velocity].map((field) => field.isFixed)));
  const value = join([head, ...velocity].map((field) => field.value));

  // One mesh is a shifted copy of the other, so they share a Laplacian.
  const space = quadraticSpace(mesh);
  const A = CsrMatrix.fromCsr(assemble(createPattern(space, space), diffusion(mesh, 1)));
  const onInterface = (test: Mesh, trial: Mesh) =>
    CsrMatrix.fromCsr(assemble(createPattern(interfaceSpace(test), interfaceSpace(trial)), edgeMass(mesh)));
  const viscous = A.scale(viscosity);
  const G = CsrMatrix.fromBlocks([
    [A.scale(CONDUCTIVITY), null, onInterface(porousMesh, mesh)],
    [null, viscous.add(onInterface(mesh, mesh), Math.sqrt(viscosity / CONDUCTIVITY)), null],
    [onInterface(mesh, porousMesh).scale(-1), null, viscous],
  ]);

  const { B, g, pressureMass } = incompressibility(mesh, velocity);
  return {
    G: eliminateFromG({ ...G, value: G.value.slice() }, isFixed),
    B: CsrMatrix.fromBlocks([[CsrMatrix.zeros(nodeCount(porousMesh), B.columns)], [B]]),
    f: liftIntoF(G, { isFixed, value }),
    g,
    pressureMass,
    mesh,
    porousMesh,
  };
}
