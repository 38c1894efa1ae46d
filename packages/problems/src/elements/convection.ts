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
  const cellWind = new Float64Array(dimension * size);
  const transport = new Float64Array(points * size);
  const matrix = new Float64Array(size * size);
  return (cell) => {
    for (let i = 0; i < size; i++) {
      const node = cells[cell * size + i];
      for (let axis = 0; axis < dimension; axis++) cellWind[axis * size + i] = wind[axis * nodes + node];
    }
    differentiateAlongWind(cellWind, basis, slope, size, transport);
    addProduct(viscous, basis, transport, size, matrix);
    return matrix;
  };
}

/** transport[p][j] = Σ_axis w_axis(p) · slope[p][axis][j], where w_axis(p) = Σ_i basis[p][i] · wind[axis][i]. */
function differentiateAlongWind(
  wind: Float64Array,
  basis: Float64Array,
  slope: Float64Array,
  size: number,
  transport: Float64Array,
): void {
  transport.fill(0);
  for (let row = 0, k = 0; row < basis.length; row += size) {
    for (let component = 0; component < wind.length; component += size) {
      let w = 0;
      for (let i = 0; i < size; i++) w += basis[row + i] * wind[component + i];
      for (let j = 0; j < size; j++) transport[row + j] += w * slope[k++];
    }
  }
}

/** result = C + AᵀB, for square matrices whose size is a multiple of 3. A 3×3 block of sums shares its loads. */
function addProduct(C: Float64Array, A: Float64Array, B: Float64Array, size: number, result: Float64Array): void {
  for (let i = 0; i < size; i += 3) {
    for (let j = 0; j < size; j += 3) {
      const k0 = i * size + j;
      const k1 = k0 + size;
      const k2 = k1 + size;
      // biome-ignore format: the block keeps its shape
      let s00 = C[k0], s01 = C[k0 + 1], s02 = C[k0 + 2],
          s10 = C[k1], s11 = C[k1 + 1], s12 = C[k1 + 2],
          s20 = C[k2], s21 = C[k2 + 1], s22 = C[k2 + 2];
      // biome-ignore format: as above
      for (let row = 0; row < A.length; row += size) {
        const a0 = A[row + i], a1 = A[row + i + 1], a2 = A[row + i + 2];
        const b0 = B[row + j], b1 = B[row + j + 1], b2 = B[row + j + 2];
        s00 += a0 * b0; s01 += a0 * b1; s02 += a0 * b2;
        s10 += a1 * b0; s11 += a1 * b1; s12 += a1 * b2;
        s20 += a2 * b0; s21 += a2 * b1; s22 += a2 * b2;
      }
      result[k0] = s00;
      result[k0 + 1] = s01;
      result[k0 + 2] = s02;
      result[k1] = s10;
      result[k1 + 1] = s11;
      result[k1 + 2] = s12;
      result[k2] = s20;
      result[k2 + 1] = s21;
      result[k2 + 2] = s22;
    }
  }
}
