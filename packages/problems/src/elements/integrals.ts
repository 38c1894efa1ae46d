// The cell matrices of the bilinear forms, with φ the quadratic basis and q the linear one. A cell of width h in
// d dimensions scales volumes by h^d and derivatives by 1/h.
import type { CellMatrix } from "./assemble";
import type { Element, Point } from "./element";
import { elementsOf, type Mesh } from "./mesh";

/** Two lists of functions at a point. Their outer product is a term of the integrand. */
type Term = readonly [test: number[], trial: number[]];

/** Integrates once for each element: without a varying coefficient, all its copies have the same matrix. */
function integrate(mesh: Mesh, scale: number, integrand: (element: Element, point: Point) => Term[]): CellMatrix {
  const matrices = elementsOf(mesh.cellType).map((element) => {
    const sum: number[] = [];
    for (const { point, weight } of element.quadrature) {
      for (const [test, trial] of integrand(element, point)) {
        const products = test.flatMap((left) => trial.map((right) => left * right));
        for (const [k, product] of products.entries()) sum[k] = (sum[k] ?? 0) + weight * product;
      }
    }
    return Float64Array.from(sum, (entry) => scale * entry);
  });
  return (cell) => matrices[cell % matrices.length];
}

/** coefficient · ∫ ∇φ_i·∇φ_j */
export function diffusion(mesh: Mesh, coefficient: number): CellMatrix {
  return integrate(mesh, coefficient * mesh.cellWidth ** (mesh.dimension - 2), (element, point) =>
    point.map((_, axis) => [element.derivative(point, axis), element.derivative(point, axis)]),
  );
}

/** −∫ q_j ∂φ_i/∂x_axis */
export function pressureGradient(mesh: Mesh, axis: number): CellMatrix {
  return integrate(mesh, -(mesh.cellWidth ** (mesh.dimension - 1)), (element, point) => [
    [element.derivative(point, axis), element.linear(point)],
  ]);
}

/** ∫ q_i q_j */
export function linearMass(mesh: Mesh): CellMatrix {
  return integrate(mesh, mesh.cellWidth ** mesh.dimension, (element, point) => [
    [element.linear(point), element.linear(point)],
  ]);
}

/** ∫ φ_i φ_j along one side of a cell, with the nodes in the order end, middle, end. */
export function edgeMass(mesh: Mesh): CellMatrix {
  const matrix = Float64Array.from([4, 2, -1, 2, 16, 2, -1, 2, 4], (entry) => (entry * mesh.cellWidth) / 30);
  return () => matrix;
}
