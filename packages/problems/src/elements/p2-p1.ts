// P2-P1 on a triangle, in barycentric coordinates λ: φ = λ_i(2λ_i − 1) at a corner and 4λ_iλ_j on an edge.
import type { Element, Point } from "./element";

const EDGES = [
  [0, 1],
  [1, 2],
  [2, 0],
];

/** The element on half of the unit square, whose corners are given anticlockwise. */
export function p2p1(...corners: [Point, Point, Point]): Element {
  // The area is ½, so ∇λ_i is the opposite edge, turned through a right angle.
  const gradient = corners.map((_, i) => {
    const [from, to] = [corners[(i + 1) % 3], corners[(i + 2) % 3]];
    return [from[1] - to[1], to[0] - from[0]];
  });
  const linear = ([x, y]: Point) =>
    corners.map((corner, i) => 1 + gradient[i][0] * (x - corner[0]) + gradient[i][1] * (y - corner[1]));
  const midpoints = EDGES.map(([i, j]) => corners[i].map((coordinate, d) => (coordinate + corners[j][d]) / 2));
  return {
    nodes: [...corners, ...midpoints].map(([x, y]) => [2 * x, 2 * y]),
    corners: 3,
    // Exact up to degree 2, which covers ∇φ·∇φ, q∇φ and q².
    quadrature: midpoints.map((point) => ({ point, weight: 1 / 6 })),
    quadratic(point) {
      const lambda = linear(point);
      return [...lambda.map((own) => own * (2 * own - 1)), ...EDGES.map(([i, j]) => 4 * lambda[i] * lambda[j])];
    },
    derivative(point, axis) {
      const lambda = linear(point);
      return [
        ...lambda.map((own, i) => (4 * own - 1) * gradient[i][axis]),
        ...EDGES.map(([i, j]) => 4 * (lambda[i] * gradient[j][axis] + lambda[j] * gradient[i][axis])),
      ];
    },
    linear,
  };
}
