import { CsrMatrix } from "@spal/kernels";
import { random, randomVector } from "./random";

/** The matrix whose entries `fill` adds one by one. */
export function sparse(rows, columns, fill) {
  const triplets = { rows, columns, row: [], column: [], value: [] };
  fill((i, j, value) => {
    triplets.row.push(i);
    triplets.column.push(j);
    triplets.value.push(value);
  });
  return CsrMatrix.fromTriplets(triplets);
}

/** Convection and diffusion on a square grid. It is symmetric positive definite without wind. */
export function convectionDiffusion(side, wind = 0, reaction = 0) {
  return sparse(side * side, side * side, (add) => {
    for (let i = 0; i < side * side; i++) {
      add(i, i, 4 + reaction);
      for (const step of [i % side > 0 ? 1 : 0, i >= side ? side : 0].filter(Boolean)) {
        add(i, i - step, -1 - wind);
        add(i - step, i, -1 + wind);
      }
    }
  });
}

/** A well-conditioned saddle-point system on a grid, with a constraint on each of a third of its unknowns. */
export function gridSystem(side, { wind = 0.3, seed = 1 } = {}) {
  const next = random(seed);
  const n = side * side;
  const m = Math.floor(n / 3);
  const B = sparse(n, m, (add) => {
    for (let j = 0; j < m; j++) for (const k of [0, 1, 2]) add(3 * j + k, j, 1 + next());
  });
  return { G: convectionDiffusion(side, wind, 1), B, f: randomVector(n, next), g: randomVector(m, next) };
}

/** The same system as one matrix. */
export function assemble({ G, B, C, f, g }) {
  const K = CsrMatrix.fromBlocks([
    [G, B],
    [B.transpose().scale(-1), C],
  ]);
  return { K, b: Float64Array.from([...f, ...g]) };
}

/** 0, 1, …, size − 1 in a random order. */
export function shuffled(size, next) {
  const keys = Array.from({ length: size }, next);
  return keys.map((_, i) => i).sort((i, j) => keys[i] - keys[j]);
}
