import type { CellMatrix } from "./assemble";
import { diffusion } from "./integrals";
import { elementsOf, type Mesh, nodeCount } from "./mesh";

/**
 * ν ∫ ∇φ_i·∇φ_j + ∫ φ_i (w·∇φ_j) on squares or cubes. The wind w is given at the nodes, one component after another.
 */
export function convectionDiffusion(mesh: Mesh, viscosity: number, wind: Float64Array): CellMatrix {
  const { dimension, cells, nodesPerCell: size } = mesh;
  const nodes = nodeCount(mesh);
  const [element] = elementsOf(mesh.cellType);
  const points = element.quadrature.length;
  const scale = mesh.cellWidth ** (dimension - 1);
  // basis[p][i] = φ_i and slope[p][axis][j] = weight · ∂φ_j/∂x_axis at quadrature point p, both flattened.
  const basis = Float64Array.from(element.quadrature.flatMap(({ point }) => element.quadratic(point)));
  const slope = Float64Array.from(
    element.quadrature.flatMap(({ point, weight }) =>
      point.flatMap((_, axis) => element.derivative(point, axis).map((derivative) => scale * weight * derivative)),
    ),
  );
  const viscous = diffusion(mesh, viscosity)(0);
  const transport = new Float64Array(points * size);
  const matrix = new Float64Array(size * size);

  /** transport[p][j] = weight · w·∇φ_j */
  function differentiateAlongWind(cell: number): void {
    transport.fill(0);
    for (let p = 0; p < points; p++) {
      for (let axis = 0; axis < dimension; axis++) {
        let w = 0;
        for (let i = 0; i < size; i++) w += basis[p * size + i] * wind[axis * nodes + cells[cell * size + i]];
        for (let j = 0; j < size; j++) transport[p * size + j] += w * slope[(p * dimension + axis) * size + j];
      }
    }
  }

  return (cell) => {
    differentiateAlongWind(cell);
    // Three columns at a time share each load of φ_i; `size` is a power of 3.
    for (let i = 0, k = 0; i < size; i++) {
      for (let j = 0; j < size; j += 3, k += 3) {
        let first = viscous[k];
        let second = viscous[k + 1];
        let third = viscous[k + 2];
        for (let row = 0; row < transport.length; row += size) {
          const phi = basis[row + i];
          first += phi * transport[row + j];
          second += phi * transport[row + j + 1];
          third += phi * transport[row + j + 2];
        }
        matrix[k] = first;
        matrix[k + 1] = second;
        matrix[k + 2] = third;
      }
    }
    return matrix;
  };
}
