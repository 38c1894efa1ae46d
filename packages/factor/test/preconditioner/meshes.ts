// Linear elements on a jittered mesh of simplices in a box, with the components of each node interleaved.
import { denseSolve } from "../../../../test/linear-algebra";
import { sparse } from "../../../../test/matrices";
import { random } from "../../../../test/random";

const ORDERS = {
  2: [
    [0, 1],
    [1, 0],
  ],
  3: [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
  ],
};

/** `cells` has the number of unit cells along each axis. Each is cut into simplices along its diagonal. */
export function boxMesh(cells, seed = 1) {
  const next = random(seed);
  const strides = cells.map((_, axis) => cells.slice(0, axis).reduce((product, count) => product * (count + 1), 1));
  const grid = Array.from({ length: strides.at(-1) * (cells.at(-1) + 1) }, (_, node) =>
    cells.map((count, axis) => Math.floor(node / strides[axis]) % (count + 1)),
  );
  const points = grid.map((place) => place.map((entry) => entry + 0.3 * (next() - 0.5)));
  const simplices = grid.flatMap((place, node) =>
    place.some((entry, axis) => entry === cells[axis])
      ? []
      : ORDERS[cells.length].map((axes) => [
          node,
          ...axes.map((_, k) => axes.slice(0, k + 1).reduce((corner, axis) => corner + strides[axis], node)),
        ]),
  );
  return { dimension: cells.length, grid, points, simplices };
}

function gradientsOn({ points, dimension }, corners) {
  const rows = corners.map((node) => [...points[node].map((entry, axis) => entry - points[corners[0]][axis]), 1]);
  return corners.map((_, a) =>
    Array.from(
      denseSolve(
        rows,
        corners.map((_, b) => Number(a === b)),
      ),
    ).slice(0, dimension),
  );
}

/**
 * The matrix of 2με(u):ε(v), with `modulus` a function of a simplex's first corner. Where `fixed(place, component)`, an
 * unknown has a unit row and column.
 */
export function elasticity(mesh, { modulus = (_) => 1, fixed }) {
  const { dimension: d, grid, simplices } = mesh;
  const isFixed = (i) => fixed(grid[Math.floor(i / d)], i % d);
  return sparse(d * grid.length, d * grid.length, (add) => {
    for (let i = 0; i < d * grid.length; i++) if (isFixed(i)) add(i, i, 1);
    for (const corners of simplices) {
      const [gradients, mu] = [gradientsOn(mesh, corners), modulus(grid[corners[0]])];
      for (const [a, p] of gradients.entries()) {
        for (const [b, q] of gradients.entries()) {
          const dot = p.reduce((sum, entry, axis) => sum + entry * q[axis], 0);
          for (let k = 0; k < d * d; k++) {
            const [r, c] = [k % d, Math.floor(k / d)];
            const [i, j] = [d * corners[a] + r, d * corners[b] + c];
            if (!isFixed(i) && !isFixed(j)) add(i, j, mu * ((r === c ? dot : 0) + p[c] * q[r]));
          }
        }
      }
    }
  });
}

/** An array for each axis, with an entry for each unknown. */
export const coordinatesOf = ({ dimension, points }) =>
  points[0].map((_, axis) => points.flatMap((point) => Array(dimension).fill(point[axis])));

export const translationsOf = ({ dimension, points }) =>
  points[0].map((_, axis) =>
    Array.from({ length: dimension * points.length }, (_, i) => Number(i % dimension === axis)),
  );
