// The systems that both the ranks and default.test.ts work from.
import { CsrMatrix } from "@spal/solvers";
import { random } from "../../../test/random";
import { flow, range, shuffled } from "./cases";

function fromEntries(size, entries) {
  const [row, column, value] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return CsrMatrix.fromTriplets({ rows: size, columns: size, row, column, value });
}

/** A saddle-point matrix of one of the kinds that the rules of detection tell apart, with some uncoupled rows. */
function toSplit(seed) {
  const next = random(seed);
  const pick = (count) => Math.floor(next() * count);
  const kind = ["zero", "singular G", "sign", "skew", "tiny", "none"][seed % 6];
  const size = 3 * (4 + pick(20));
  const isMultiplier = range(size).map(
    (i) => [i >= (2 * size) / 3, i % 3 === 2, next() < 0.3][Math.floor(seed / 6) % 3],
  );
  const corner = { sign: -1, skew: 1, tiny: 1e-12, none: 1 }[kind] ?? 0;
  const entries = range(size).map((i) => {
    const isZero = kind === "singular G" && next() < 0.2;
    return [i, i, isMultiplier[i] ? corner : isZero ? 0 : 4 + next()];
  });
  for (let k = 0; k < 3 * size; k++) {
    const [i, j, value] = [pick(size), pick(size), 0.2 + next()];
    if (i === j || i % 11 === 5 || j % 11 === 5 || (isMultiplier[i] && isMultiplier[j] && Math.abs(corner) < 1))
      continue;
    const isSkew = isMultiplier[i] !== isMultiplier[j] && kind === "skew";
    entries.push([i, j, value], [j, i, isSkew ? -value : value]);
  }
  return { K: fromEntries(size, entries), b: range(size).map(() => 0) };
}

export const TO_SPLIT = range(72).map(toSplit);

/** Springs along the edges and diagonals of a square grid that is clamped at one side, with the components interleaved. */
function truss(side) {
  const entries = range(2 * side).map((i) => [i, i, 10]);
  for (const node of range(side * side)) {
    for (const [dx, dy] of [
      [1, 0],
      [0, 1],
      [1, 1],
      [-1, 1],
    ]) {
      const [x, y] = [(node % side) + dx, Math.floor(node / side) + dy];
      if (x < 0 || x >= side || y >= side) continue;
      // The grid is turned, so that every spring couples the components.
      const direction = [0.8 * dx - 0.6 * dy, 0.6 * dx + 0.8 * dy];
      const ends = [node, x + side * y].flatMap((end, k) => direction.map((d, c) => [2 * end + c, k ? -d : d]));
      for (const [i, a] of ends) for (const [j, b] of ends) entries.push([i, j, a * b]);
    }
  }
  return { K: fromEntries(2 * side * side, entries), b: range(2 * side * side).map(Math.sin) };
}

/** Helmholtz's equation with five points to a wave, which is far from anything that multigrid is made for. */
function helmholtz(side) {
  const entries = range(side * side).map((i) => [i, i, 2.47]);
  for (const i of range(side * side)) {
    if ((i + 1) % side > 0) entries.push([i, i + 1, -1], [i + 1, i, -1]);
    if (i >= side) entries.push([i, i - side, -1], [i - side, i, -1]);
  }
  return { K: fromEntries(side * side, entries), b: range(side * side).map(Math.cos) };
}

const cavity = flow("cavity", 5, 0.05);
const scaled = ({ K, b }, factor) => ({ K: K.scale(factor), b });

/** Each is too large for one level. Those with `likeOne` take about the steps of one process. */
export const TO_SOLVE = {
  cavity: { system: cavity, likeOne: true },
  "cavity in small units": { system: scaled(cavity, 1e-18), likeOne: true },
  cavity3d: { system: flow("cavity3d", 4, 0.05), likeOne: true },
  truss: { system: truss(60), likeOne: true },
  "cavity in no order": { system: shuffled(cavity, 4) },
  "cavity with its fields on different ranks": { system: cavity, options: { partition: "given" } },
  "cavity on the last rank": { system: cavity, options: { partition: "given" }, onLastRank: true },
  "truss on the last rank": { system: truss(30), options: { partition: "given" }, onLastRank: true },
  indefinite: { system: helmholtz(45) },
};

/** The same cavity with water poured into it, which no flow can take up. */
export const LEAKING = { ...cavity, b: cavity.b.map((entry, i) => (i === cavity.K.rows - 100 ? 1 : entry)) };
