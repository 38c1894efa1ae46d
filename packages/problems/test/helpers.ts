import { readFileSync } from "node:fs";
import { solve } from "@spal/solvers";
import { expect } from "vitest";

/** The rows of a table beside this file, as objects. Every column but the first holds numbers. */
export function readTable(name) {
  const lines = readFileSync(new URL(name, import.meta.url), "utf8")
    .trim()
    .split("\n");
  const [header, ...rows] = lines.filter((line) => !line.startsWith("#")).map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(row.map((text, k) => [header[k], k === 0 ? text : Number(text)])));
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const dot = (a, b) => sum(a.map((value, k) => value * b[k]));
export const norm = (values) => Math.sqrt(dot(values, values));
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const distance = (a, b) => largest(a.map((value, k) => value - b[k]));

/** ‖b − Kz‖ / ‖b‖. */
export function residualOf({ G, B, f, g }, { x, y }) {
  const By = B.apply(y);
  const first = G.apply(x).map((Gx, i) => f[i] - Gx - By[i]);
  const second = B.applyTranspose(x).map((Btx, j) => g[j] + Btx);
  return Math.hypot(norm(first), norm(second)) / Math.hypot(norm(f), norm(g));
}

export function solveTightly(problem, tolerance = 1e-13) {
  const solution = solve(problem, { tolerance });
  expect(residualOf(problem, solution)).toBeLessThan(2 * tolerance);
  return solution;
}

/** The values of a formula in (x, y, z) at the nodes of a mesh. */
export const atNodes = ({ coordinates }, formula) =>
  coordinates[0].map((_, node) => formula(...coordinates.map((along) => along[node])));

/** The exact solution of `stokes-darcy`, with κ = 0.1. */
export const exactStokesDarcy = (nu) => ({
  velocity: [(_, y) => (y - 1) ** 2, (x) => x * x - x],
  pressure: (x, y) => 2 * nu * (x + y - 1) + 10 / 3,
  head: (x, y) => 10 * (x * (1 - x) * (y - 1) + y ** 3 / 3 - y * y + y) + 2 * nu * x,
  darcyVelocity: [(x, y) => -(1 - 2 * x) * (y - 1) - nu / 5, (x, y) => -x * (1 - x) - (y - 1) ** 2],
});
