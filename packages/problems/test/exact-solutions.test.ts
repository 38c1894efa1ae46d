import { describe, expect, test } from "vitest";
import { generateProblem, interpolate } from "../src";
import { discretiseOseen } from "../src/flow/oseen";
import { picardWind } from "../src/flow/picard";
import { atNodes, distance, exactStokesDarcy, largest, solveTightly } from "./helpers";

describe("Poiseuille flow is reproduced to rounding error", () => {
  const channel = {
    cellType: "quadrilateral",
    lower: [0, -1],
    upper: [3, 1],
    boundarySpeed: ([x, y]) => (x === 3 && Math.abs(y) < 1 ? undefined : 1 - y * y),
  };

  test.each([1, 0.01])("ν = %d", (viscosity) => {
    const oseen = discretiseOseen(channel, 4, viscosity);
    const { x, y } = solveTightly({ ...oseen, ...oseen.momentum(picardWind(oseen, { steps: 2 })) }, 1e-14);
    const { mesh } = oseen;
    const velocity = [...atNodes(mesh, (_, y) => 1 - y * y), ...atNodes(mesh, () => 0)];
    const pressure = Array.from(mesh.vertices, (node) => 2 * viscosity * (3 - mesh.coordinates[0][node]));
    expect(distance(x, velocity)).toBeLessThan(1e-12);
    expect(distance(y, pressure)).toBeLessThan(1e-12);
  });
});

describe("Stokes-Darcy", () => {
  /** The L² norm over the bounding square, by the midpoint rule on a grid that is unrelated to the mesh. */
  function errorOf(mesh, approximate, exact) {
    const samples = 101;
    let total = 0;
    for (let k = 0; k < samples ** 2; k++) {
      const point = [((k % samples) + 0.5) / samples, mesh.lower[1] + (Math.floor(k / samples) + 0.5) / samples];
      total += (approximate(point) - exact(...point)) ** 2;
    }
    return Math.sqrt(total) / samples;
  }

  function errors(level, viscosity) {
    const problem = generateProblem("stokes-darcy", { level, viscosity });
    const { mesh, velocity, pressure, porous } = problem.fields(solveTightly(problem));
    const exact = exactStokesDarcy(viscosity);
    const head = interpolate(porous.mesh, porous.head);
    const flux = ([x, y]) => (-0.1 * (head([x, y + 1e-6]) - head([x, y - 1e-6]))) / 2e-6;
    return {
      head: errorOf(porous.mesh, head, exact.head),
      headGradient: errorOf(porous.mesh, flux, exact.darcyVelocity[1]),
      velocity: Math.hypot(...velocity.map((u, axis) => errorOf(mesh, interpolate(mesh, u), exact.velocity[axis]))),
      pressure: errorOf(mesh, interpolate(mesh, pressure), exact.pressure),
    };
  }

  test.each([1, 0.01])("converges at the elements' orders, ν = %d", (viscosity) => {
    const [coarse, fine] = [errors(3, viscosity), errors(4, viscosity)];
    const order = (field) => Math.log2(coarse[field] / fine[field]);
    expect(order("head")).toBeCloseTo(3, 1);
    expect(order("headGradient")).toBeCloseTo(2, 1);
    // The exact velocity and pressure lie in their spaces. Their only error comes from the head, so it may fall faster.
    expect(order("velocity")).toBeGreaterThan(2.95);
    expect(order("pressure")).toBeGreaterThan(1.95);
  });
});

describe("cavity3d", () => {
  const viscosity = 0.05;
  const problem = generateProblem("cavity3d", { level: 3, viscosity });
  const { G, B, mesh } = problem;
  const zero = atNodes(mesh, () => 0);
  const bubble = (x, y, z) => (1 - x * x) * (1 - y * y) * (1 - z * z);
  const form = (v, u) => G.apply(u).reduce((total, Gu, i) => total + v[i] * Gu, 0);

  test("has three velocities at 9³ nodes and a pressure at 5³", () => {
    expect([B.rows, B.columns]).toEqual([3 * 9 ** 3, 5 ** 3]);
  });

  test("integrates the viscous term and the divergence exactly", () => {
    // With b the bubble: ∫ |∇b|² = 3·(8/3)·(16/15)², ∫ b w·∇b = 0 and −∫ z ∂b/∂z = ∫ b = (4/3)³.
    const u = Float64Array.from([...zero, ...zero, ...atNodes(mesh, bubble)]);
    expect(form(u, u)).toBeCloseTo(viscosity * 8 * (16 / 15) ** 2, 12);
    const divergence = B.applyTranspose(u).reduce(
      (total, b, j) => total + b * mesh.coordinates[2][mesh.vertices[j]],
      0,
    );
    expect(divergence).toBeCloseTo((4 / 3) ** 3, 12);
  });

  test("convects with the documented wind", () => {
    // ∫ (xb) w·∇(yb) = ½ ∫ b² (x w₂ − y w₁) = −(16/105)(32/35)², up to the error of interpolating xb and yb.
    const fine = generateProblem("cavity3d", { level: 4, viscosity });
    const [v, u] = [0, 1].map((axis) => {
      const field = new Float64Array(fine.B.rows);
      field.set(atNodes(fine.mesh, (...point) => point[axis] * bubble(...point)));
      return field;
    });
    const convection = fine.G.apply(u).reduce((total, Gu, i) => total + v[i] * Gu, 0);
    expect(convection / (-(16 / 105) * (32 / 35) ** 2)).toBeCloseTo(1, 2);
  });

  test("has a solution that follows the lid and is symmetric about z = 0", () => {
    const { velocity } = problem.fields(solveTightly(problem));
    const [u, v, w] = velocity.map((component) => interpolate(mesh, component));
    expect(u([0.5, 1, 0.25])).toBeCloseTo((1 - 0.5 ** 4) * (1 - 0.25 ** 4), 12);
    expect(u([0, -0.25, 0])).toBeLessThan(-0.1);
    const [here, mirrored] = [
      [0.3, 0.4, 0.6],
      [0.3, 0.4, -0.6],
    ];
    expect(largest([u(here) - u(mirrored), v(here) - v(mirrored), w(here) + w(mirrored)])).toBeLessThan(1e-11);
  });
});
