// Q2-Q1 on the unit square or cube: each basis function is a product of one-dimensional Lagrange polynomials.
import type { Element, Point, QuadraturePoint } from "./element";

// One word for each node, one digit for each coordinate: corners, then edges, faces and the centre.
const NODES = {
  2: "00 20 22 02 10 21 12 01 11",
  3: "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111",
};

/** The parabola that is 1 at t = k/2 and 0 at the other two of 0, ½ and 1. */
function parabola(k: number, t: number): number {
  return k === 0 ? (1 - t) * (1 - 2 * t) : k === 1 ? 4 * t * (1 - t) : t * (2 * t - 1);
}

function parabolaSlope(k: number, t: number): number {
  return k === 0 ? 4 * t - 3 : k === 1 ? 4 - 8 * t : 4 * t - 1;
}

/** Three Gauss points along each axis: exact up to degree 5 in each variable. */
function gaussRule(dimension: number): QuadraturePoint[] {
  if (dimension === 0) return [{ point: [], weight: 1 }];
  const offset = Math.sqrt(3 / 5) / 2;
  return gaussRule(dimension - 1).flatMap(({ point, weight }) => [
    { point: [...point, 1 / 2 - offset], weight: (weight * 5) / 18 },
    { point: [...point, 1 / 2], weight: (weight * 8) / 18 },
    { point: [...point, 1 / 2 + offset], weight: (weight * 5) / 18 },
  ]);
}

/** For each node, the product of one factor for each of its coordinates. */
function products(nodes: readonly Point[], factor: (k: number, axis: number) => number): number[] {
  return nodes.map((node) => node.reduce((product, k, axis) => product * factor(k, axis), 1));
}

export function q2q1(dimension: 2 | 3): Element {
  const nodes = NODES[dimension].split(" ").map((word) => [...word].map(Number));
  const corners = nodes.slice(0, 2 ** dimension);
  return {
    nodes,
    corners: corners.length,
    quadrature: gaussRule(dimension),
    quadratic: (point) => products(nodes, (k, d) => parabola(k, point[d])),
    derivative: (point, axis) => products(nodes, (k, d) => (d === axis ? parabolaSlope : parabola)(k, point[d])),
    linear: (point) => products(corners, (k, d) => (k === 0 ? 1 - point[d] : point[d])),
  };
}
