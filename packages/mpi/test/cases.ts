// The systems and options that both the ranks and the test that judges them work from.
import { generateProblem } from "@spal/problems";
import { CsrMatrix } from "@spal/solvers";
import { random } from "../../../test/random";

export const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);

export function flow(name, level, viscosity) {
  const { G, B, f, g } = generateProblem(name, { level, viscosity, ...(name !== "cavity3d" && { picardSteps: 1 }) });
  const K = CsrMatrix.fromBlocks([
    [G, B],
    [B.negatedTranspose(), null],
  ]);
  return { K, b: Float64Array.from([...f, ...g]), m: B.columns };
}

export function shuffled({ K, b }, seed) {
  const next = random(seed);
  const keys = range(K.rows).map(next);
  const order = range(K.rows).sort((i, j) => keys[i] - keys[j]);
  return { K: K.submatrix(order, order), b: order.map((i) => b[i]) };
}

const signed = ({ K, b }, sign) => ({ K: K.scaleRows(b.map((_, i) => sign(i))), b: b.map((x, i) => sign(i) * x) });
const dense = (rows, b) => ({ K: CsrMatrix.fromDense(rows), b });
const parse = (text) => text.split(";").map((row) => row.trim().split(" ").map(Number));

export const singular = flow("cavity", 4, 0.05);
const nonsingular = flow("step", 3, 0.1);
const n = singular.K.rows - singular.m;
const tolerance = 1e-6;

export const METHODS = {
  spalbb: { method: "spalbb", omega: 0.01, tolerance },
  gmres: { method: "gmres", restart: 50, tolerance },
  bicgstab: { method: "bicgstab", tolerance },
  schwarz: { tolerance: 1e-10 },
};

export const FLOWS = { singular, nonsingular };

/** Large enough for its boundaries to be a small part of it. It is only partitioned. */
export const mesh = flow("cavity", 5, 0.05);
const unsolved = (system, partition = "auto") => ({
  system,
  options: { method: "gmres", maxIterations: 0, partition },
  reason: "iteration limit",
});

/**
 * The least flow along the edges of a cubic grid that meets a demand at each node. Edges to the outside, which is −1,
 * are free. Some nodes have several of them, so K is singular as well as G.
 */
function network(side) {
  const nodes = range(side ** 3);
  const edges = [1, side, side ** 2].flatMap((stride) =>
    nodes.flatMap((k) => {
      const place = Math.floor(k / stride) % side;
      return [[k, place + 1 < side ? k + stride : -1], ...(place === 0 ? [[-1, k]] : [])];
    }),
  );
  const G = CsrMatrix.fromDiagonal(edges.map((ends) => (ends.includes(-1) ? 0 : 1)));
  const B = CsrMatrix.fromDense(edges.map(([from, to]) => nodes.map((k) => (k === to) - (k === from))));
  const K = CsrMatrix.fromBlocks([
    [G, B],
    [B.negatedTranspose(), null],
  ]);
  return { K, b: K.apply(range(K.rows).map(Math.sin)), multipliers: { last: B.columns } };
}

const twoByOne = parse("1 0 0; 0 0 1; 0 -1 0");
const redundant = parse("1 0 1 -1; 0 1 -1 1; -1 1 0 0; 1 -1 0 0");
const zeroRows = parse("0 0 0 0; 0 2 1 0; 0 -1 0 0; 0 0 0 0");

/** Each has a system, and may have options, the reason to expect, and the rows of each rank if not an even share. */
/** Every row refers to the far half. On two ranks that is one long message, and on four it goes in pieces. */
function farCoupled(size) {
  const rows = range(size);
  const K = CsrMatrix.fromTriplets({
    rows: size,
    columns: size,
    row: [...rows, ...rows],
    column: [...rows, ...rows.map((i) => (i + size / 2) % size)],
    value: [...rows.map((i) => 3 + Math.sin(i)), ...rows.map(Math.cos)],
  });
  return { K, b: Float64Array.from(rows, (i) => Math.sin(2 * i)) };
}

export const CASES = {
  ...Object.fromEntries(
    Object.entries(FLOWS).flatMap(([name, system]) =>
      Object.entries(METHODS).map(([method, options]) => [`${name} ${method}`, { system, options }]),
    ),
  ),
  "automatic omega": { system: singular, options: { method: "spalbb", tolerance: 1e-4 } },
  "P-norm": { system: singular, options: { norm: "P", beta: 2 } },
  "given partition": { system: singular, options: { partition: "given", method: "gmres", tolerance: 1e-2 } },
  "long halos": { system: farCoupled(8200), options: { partition: "given", method: "gmres" } },
  "mesh as given": unsolved(mesh, "given"),
  "mesh by fields": unsolved(mesh),
  "mesh in no order": unsolved(shuffled(mesh, 3)),
  "mesh on one rank": { ...unsolved(mesh), onLastRank: true },
  "symmetric form": { system: signed(singular, (i) => (i < n ? 1 : -1)), options: METHODS.schwarz },
  "negative G": { system: signed(singular, (i) => (i < n ? -1 : 1)), options: METHODS.schwarz },
  "shuffled 1": { system: shuffled(singular, 1) },
  "shuffled 2": { system: shuffled(nonsingular, 2) },
  "all rows on the last rank": { system: singular, onLastRank: true },
  "ranks left without rows": { system: singular, onLastRank: true, options: { partition: "given" } },
  ...Object.fromEntries(
    [undefined, "spalbb", "gmres", "bicgstab"].flatMap((method) => [
      [`two unknowns, ${method}`, { system: dense(parse("2 1; -1 0"), [0, 3]), options: { method } }],
      [`huge b, ${method}`, { system: dense(parse("2 0 1; 0 3 0; -1 0 0"), [1e200, 0, 1]), options: { method } }],
    ]),
  ),
  "tiny K": { system: { ...singular, K: singular.K.scale(1e-18) } },
  "norms that underflow": {
    system: { K: CsrMatrix.fromDiagonal([1e-170, 2e-170, 3e-170]), b: [1, 0, 1] },
    options: { method: "gmres" },
  },
  "singular G": { system: network(3), options: { maxIterations: 40 } },
  "zero b": { system: dense(twoByOne, [0, 0, 0]) },
  "no multipliers": { system: dense(parse("2 1 0; 1 3 1; 0 1 4"), [1, 2, 3]) },
  "redundant constraints": { system: dense(redundant, [0, 0, 1, -1]) },
  contradiction: { system: dense(redundant, [0, 0, 1, 1]), reason: "inconsistent" },
  "contradiction by GMRES": {
    system: dense(redundant, [0, 0, 1, 1]),
    options: { method: "gmres" },
    reason: "inconsistent",
  },
  "zero rows": { system: dense(zeroRows, [1, 1, 1, 5]), reason: "inconsistent" },
  "iteration limit": { system: singular, options: { method: "spalbb", maxIterations: 7 }, reason: "iteration limit" },
};

/** A rank's even share of a system, or all of it on the last rank. */
export function ownRows(world, { K, b, multipliers }, onLastRank = false) {
  const last = world.rank === world.size - 1;
  const { first, count } = onLastRank ? { first: 0, count: last ? K.rows : 0 } : world.share(K.rows);
  return { K: K.submatrix(range(count, first), range(K.rows)), b: b.slice(first, first + count), multipliers };
}

export function residual({ K, b }, z) {
  const norm = (values) => Math.sqrt(values.reduce((sum, entry) => sum + entry * entry, 0));
  return norm(K.apply(z).map((entry, i) => entry - b[i])) / norm(b);
}
