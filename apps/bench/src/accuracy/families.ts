// Small nonsingular systems [G B; Bᵀ 0] of six kinds, each from well-conditioned to hopeless in double precision.
import type { Draws } from "./draws";

export interface DenseSystem {
  readonly K: number[][];
  readonly b: number[];
  /** The primal unknowns, which come first. */
  readonly n: number;
}

export const list = <Item>(length: number, item: (i: number) => Item): Item[] =>
  Array.from({ length }, (_, i) => item(i));
const zeros = (rows: number, columns: number): number[][] => list(rows, () => list(columns, () => 0));
const diagonal = (entries: number[]): number[][] =>
  entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

function saddle(G: number[][], B: number[][], f: number[], g: number[]): DenseSystem {
  const top = G.map((row, i) => [...row, ...B[i]]);
  const bottom = g.map((_, j) => [...B.map((row) => row[j]), ...g.map(() => 0)]);
  return { K: [...top, ...bottom], b: [...f, ...g], n: f.length };
}

/** The best polynomial on [0, 1] that passes through a given point. G is Hilbert's matrix. */
function normalEquations(draws: Draws): DenseSystem {
  const n = draws.integer(3, 14);
  const [at, noise] = [draws.next(), draws.oneOf([0, draws.decades(-8, 0)])];
  const moments = list(n, (i) => 1 / (i + 1.5) + noise * draws.signed());
  return saddle(
    list(n, (i) => list(n, (j) => 1 / (i + j + 1))),
    list(n, (i) => [at ** i]),
    moments,
    [Math.sqrt(at)],
  );
}

/** A weighted fit by powers of t, or by columns that are nearly equal. */
function leastSquares(draws: Draws): DenseSystem {
  if (draws.next() < 0.2) return normalEquations(draws);
  const m = draws.integer(2, 12);
  const n = draws.integer(m + 2, 32);
  const t = list(n, (i) => (i + draws.next()) / n);
  const closeness = draws.decades(-8, 0);
  const byPowers = draws.next() < 0.6;
  const B = t.map((at) =>
    list(m, (j) => (byPowers ? at ** j : j < 2 ? 1 + at + closeness * draws.signed() : draws.signed())),
  );
  const [noise, spread] = [draws.decades(-12, 0), draws.oneOf([0, 0, 2])];
  const f = t.map((at) => Math.sin(3 * at) + noise * draws.signed());
  return saddle(
    diagonal(t.map(() => draws.decades(-spread, spread))),
    B,
    f,
    list(m, () => 0),
  );
}

/** Radial basis functions with a linear tail, on points that may lie far from the origin. */
function interpolation(draws: Draws): DenseSystem {
  const n = draws.integer(6, 30);
  const [width, origin, flatness] = [
    draws.decades(-2, 3),
    draws.oneOf([0, draws.decades(0, 5)]),
    draws.decades(-0.3, 0.7),
  ];
  const points = list(n, () => [draws.next(), draws.next()]);
  const phi = draws.oneOf([
    (r: number) => (width * r) ** 3,
    (r: number) => (r === 0 ? 0 : (width * r) ** 2 * Math.log(width * r)),
    (r: number) => Math.exp(-((flatness * r) ** 2)),
  ]);
  const noise = draws.oneOf([0, draws.decades(-6, 0)]);
  return saddle(
    points.map(([x, y]) => points.map(([u, v]) => phi(Math.hypot(x - u, y - v)))),
    points.map(([x, y]) => [1, width * (origin + x), width * (2 * origin + y)]),
    points.map(([x, y]) => Math.sin(2 * x) * Math.cos(y) + noise * draws.signed()),
    [0, 0, 0],
  );
}

/** Currents and voltages of a connected circuit with one node earthed. Some resistors are open switches. */
function network(draws: Draws): DenseSystem {
  const nodes = draws.integer(3, 18);
  const edges = list(nodes, (k) => [k, draws.integer(-1, k - 1)]);
  for (let more = draws.integer(1, nodes); more > 0; more--) {
    const from = draws.integer(0, nodes - 1);
    edges.push([from, draws.integer(-1, from - 1)]);
  }
  const decades = draws.between(0, 17);
  const resistance = draws.oneOf([
    () => draws.decades(-decades / 2, decades / 2),
    () => draws.decades(0, 1) * (draws.next() < 0.3 ? 10 ** decades : 1),
  ]);
  const injects = draws.next() < 0.4;
  return saddle(
    diagonal(edges.map(resistance)),
    edges.map(([from, to]) => list(nodes, (k) => Number(k === from) - Number(k === to))),
    edges.map((_, k) => (k === 0 || draws.next() < 0.2 ? 9 * draws.signed() : 0)),
    list(nodes, () => (injects && draws.next() < 0.3 ? draws.signed() : 0)),
  );
}

/** A Newton step for a linear program near its solution, where G = S/X is either μ or 1/μ. It may be degenerate. */
function interiorPoint(draws: Draws): DenseSystem {
  const m = draws.integer(2, 14);
  const n = draws.integer(m + 2, 32);
  const mu = draws.decades(-11, -2);
  const basic = draws.permutation(n).slice(0, Math.max(m + draws.integer(-2, 2), 1));
  const G = list(n, (i) => draws.decades(-1, 1) * (basic.includes(i) ? mu : 1 / mu));
  const B = list(n, (i) => list(m, (j) => (i % m === j || draws.next() < 0.25 ? draws.signed() : 0)));
  const infeasibility = draws.oneOf([0, mu, 1]);
  return saddle(
    diagonal(G),
    B,
    G.map((entry) => Math.sqrt(entry * mu) * draws.signed()),
    list(m, () => infeasibility * draws.signed()),
  );
}

/** A chain of soft and stiff springs, under constraints on its differences or under nearly parallel ones. */
function stiffConstraints(draws: Draws): DenseSystem {
  const n = draws.integer(6, 30);
  const [modulus, ratio] = [draws.oneOf([1, 2.1e11]), draws.decades(0, 13)];
  const G = zeros(n, n);
  G[0][0] = modulus;
  for (let i = 1; i < n; i++) {
    const stiffness = modulus * draws.decades(0, 1) * (draws.next() < 0.3 ? ratio : 1);
    for (const j of [i - 1, i]) for (const k of [i - 1, i]) G[j][k] += j === k ? stiffness : -stiffness;
  }
  const stencil = draws.oneOf([[1], [1, -1], [1, -2, 1], [1, -3, 3, -1], [1, -4, 6, -4, 1]]);
  const m = draws.integer(2, n - stencil.length);
  const B = list(n, (i) => list(m, (j) => stencil[i - j] ?? 0));
  if (draws.next() < 0.4) {
    const angle = draws.decades(-8, -1);
    for (const row of B) row[m - 1] = row[0] + angle * row[m - 1];
  }
  const displaced = draws.oneOf([0, 1e-3]);
  return saddle(
    G,
    B,
    list(n, () => draws.signed()),
    list(m, () => displaced * draws.signed()),
  );
}

/** Stokes flow in a box on a staggered grid, with its walls held by a penalty. Unless `enclosed`, one face is open. */
export function penaltyFlow(draws: Draws, enclosed = false): DenseSystem {
  const side = draws.integer(2, 4);
  const penalty = enclosed ? draws.decades(28, 32) : draws.decades(6, 30);
  const faces = [0, 1].flatMap((axis) =>
    list((side + 1) * side, (k) => ({ axis, along: k % (side + 1), across: Math.floor(k / (side + 1)) })),
  );
  const held = faces.map(({ along }, i) => along % side === 0 && (enclosed || i > 0));
  const G = faces.map((face, i) =>
    faces.map((other, j) => {
      const distance = Math.abs(face.along - other.along) + Math.abs(face.across - other.across);
      return i === j ? (held[i] ? penalty : 4) : -Number(face.axis === other.axis && distance === 1);
    }),
  );
  const B = faces.map(({ axis, along, across }) =>
    list(side * side, (cell) => {
      const [own, other] = axis === 0 ? [cell % side, Math.floor(cell / side)] : [Math.floor(cell / side), cell % side];
      return Number(other === across) * (Number(own === along) - Number(own === along - 1));
    }),
  );
  const inflow = draws.oneOf([0, 1]);
  const f = held.map((isHeld) => (isHeld ? penalty * inflow * draws.signed() : draws.signed()));
  return saddle(
    G,
    B,
    f,
    list(side * side, (cell) => (cell === 0 ? draws.between(0.5, 1) : 0)),
  );
}

export const FAMILIES = {
  "least squares": leastSquares,
  interpolation,
  networks: network,
  "interior point": interiorPoint,
  "stiff constraints": stiffConstraints,
  "penalty rows": (draws: Draws) => penaltyFlow(draws),
} as const;

export type Family = keyof typeof FAMILIES;
