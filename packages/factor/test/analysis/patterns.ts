import { CsrMatrix } from "@spal/kernels";
import { random } from "../../../../test/random";

/** A square matrix from a list of [row, column, value = 1]. */
export function fromEntries(size, entries) {
  const [row, column, value] = [0, 1, 2].map((field) => entries.map((entry) => entry[field] ?? 1));
  return CsrMatrix.fromTriplets({ rows: size, columns: size, row, column, value });
}

/** Unsymmetric, with values over four decades. Each node has `block` unknowns with equal rows. */
export function randomPattern(seed, nodes, perRow, block = 1) {
  const next = random(seed);
  const entries = [];
  const couple = (a, b) => {
    for (let k = 0; k < block * block; k++) {
      entries.push([a * block + (k % block), b * block + Math.floor(k / block), 10 ** (-4 * next())]);
    }
  };
  for (let a = 0; a < nodes; a++) {
    if (next() < 0.7) couple(a, a);
    for (let b = 0; b < nodes; b++) if (next() * nodes < perRow) couple(a, b);
  }
  return fromEntries(nodes * block, entries);
}

/**
 * Unsymmetric and local, like a mesh: each unknown is coupled to a few within `reach` of its place on a line, which has
 * gaps. The last `multipliers` are spread along that line, and `hubs` unknowns are coupled to a fifth of all others.
 */
export function localPattern(seed, size, multipliers, reach, hubs) {
  const next = random(seed);
  const primals = size - multipliers;
  const places = Array.from({ length: size }, (_, i) => (i < primals ? i / primals : (i - primals) / multipliers));
  const line = [...places.keys()].sort((i, j) => places[i] - places[j]);
  const stretch = 1 + Math.floor(size * next());
  const entries = [];
  for (const [k, i] of line.entries()) {
    if (i < primals) entries.push([i, i]);
    for (let count = 0; count < 4; count++) {
      const other = k + 1 + Math.floor(reach * next());
      if (other >= size || Math.floor(other / stretch) !== Math.floor(k / stretch)) continue;
      entries.push([line[other], i, 10 ** (-2 * next())]);
      if (seed % 2 === 0 || next() < 0.9) entries.push([i, line[other], 10 ** (-2 * next())]);
    }
    for (let hub = 0; hub < hubs; hub++) if (next() < 0.2) entries.push([i, 1000 * hub, 0.01], [1000 * hub, i, 0.01]);
  }
  return fromEntries(size, entries);
}

/** The points of a box with these sides, each as its coordinates, the first running fastest. */
function points(sides) {
  return sides.reduce(
    (found, side) => Array.from({ length: side }, (_, x) => found.map((point) => [...point, x])).flat(),
    [[]],
  );
}

const indexIn = (sides, point) => point.reduceRight((index, x, axis) => index * sides[axis] + x, 0);

/** The 5-point or 7-point stencil. */
export function grid(...sides) {
  const entries = points(sides).flatMap((point, i) => [
    [i, i],
    ...sides.flatMap((_, axis) => {
      if (point[axis] === 0) return [];
      const j = indexIn(sides, point.with(axis, point[axis] - 1));
      return [
        [i, j],
        [j, i],
      ];
    }),
  ]);
  return fromEntries(
    sides.reduce((product, side) => product * side),
    entries,
  );
}

/** Q2-Q1 elements on a square, with G = diag(F, F). `unknown(node, component, nodes)` numbers the velocities. */
export function taylorHood(cells, unknown) {
  const side = 2 * cells + 1;
  const nodes = side * side;
  const multipliers = (cells + 1) ** 2;
  const entries = [];
  for (const [x, y] of points([cells, cells])) {
    const velocities = points([3, 3]).map(([a, b]) => (2 * y + b) * side + 2 * x + a);
    const pressures = points([2, 2]).map(([a, b]) => 2 * nodes + (y + b) * (cells + 1) + x + a);
    for (const component of [0, 1]) {
      const own = velocities.map((node) => unknown(node, component, nodes));
      for (const i of own) {
        for (const j of own) entries.push([i, j]);
        for (const p of pressures) entries.push([i, p], [p, i]);
      }
    }
  }
  return { A: fromEntries(2 * nodes + multipliers, entries), multipliers };
}

/** A staggered grid on a closed square: a velocity on each inner face, and last a pressure in each cell. */
export function staggered(cells) {
  const perDirection = cells * (cells - 1);
  const entries = [];
  for (const direction of [0, 1]) {
    const face = (along, across) => direction * perDirection + across * (cells - 1) + along;
    const cell = (along, across) => 2 * perDirection + (direction ? along * cells + across : across * cells + along);
    for (const [a, b] of points([cells - 1, cells])) {
      const i = face(a, b);
      entries.push([i, i, 4], [i, cell(a, b), 1], [cell(a, b), i, -1], [i, cell(a + 1, b), -1], [cell(a + 1, b), i, 1]);
      if (a > 0) entries.push([i, face(a - 1, b), -1], [face(a - 1, b), i, -1]);
      if (b > 0) entries.push([i, face(a, b - 1), -1], [face(a, b - 1), i, -1]);
    }
  }
  return { A: fromEntries(2 * perDirection + cells * cells, entries), multipliers: cells * cells };
}
