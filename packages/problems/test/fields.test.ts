import { InputError } from "@spal/kernels";
import { describe, expect, test } from "vitest";
import { random } from "../../../test/random";
import { generateProblem, interpolate, problemLevels, problemNames } from "../src";
import { atNodes, distance, exactStokesDarcy, solveTightly } from "./helpers";

const smallest = (name) => generateProblem(name, { level: problemLevels(name).least, viscosity: 0.05 });

describe("fields", () => {
  test("of Stokes-Darcy are near the exact ones in both regions", () => {
    const problem = generateProblem("stokes-darcy", { level: 5, viscosity: 0.05 });
    const { mesh, velocity, pressure, porous } = structuredClone(problem.fields(solveTightly(problem)));
    const exact = exactStokesDarcy(0.05);
    expect(distance(pressure, atNodes(mesh, exact.pressure))).toBeLessThan(1e-4);
    expect(distance(porous.head, atNodes(porous.mesh, exact.head))).toBeLessThan(1e-4);
    for (const axis of [0, 1]) {
      expect(distance(velocity[axis], atNodes(mesh, exact.velocity[axis]))).toBeLessThan(1e-4);
      expect(distance(porous.velocity[axis], atNodes(porous.mesh, exact.darcyVelocity[axis]))).toBeLessThan(1e-3);
    }
  });

  test.each([
    ["cavity", 0],
    ["cavity3d", 0],
    ["step", 7],
  ])("of %s spread a linear pressure to all nodes, with a constant of %d", (name, constant) => {
    const problem = smallest(name);
    const { mesh, B } = problem;
    const linear = atNodes(mesh, (x, y) => x - 2 * y);
    const y = Array.from(mesh.vertices, (node) => linear[node] + 7);
    const { pressure } = problem.fields({ x: new Float64Array(B.rows), y });
    expect(
      distance(
        pressure,
        linear.map((value) => value + constant),
      ),
    ).toBeLessThan(1e-13);
  });

  test("refuse the solution of another problem", () => {
    const { fields, f, g } = smallest("cavity");
    expect(() => fields({ x: f.subarray(1), y: g })).toThrow("x must have length 50");
    expect(() => fields({ x: f, y: g.map(() => Number.NaN) })).toThrow("y[0] must be a finite number");
    expect(() => fields(undefined)).toThrow(InputError);
  });
});

describe("interpolate", () => {
  test.each(problemNames)("on %s meets the nodal values, the boundary included", (name) => {
    const { mesh } = smallest(name);
    const values = atNodes(mesh, random(1));
    const field = interpolate(mesh, values);
    expect(
      distance(
        atNodes(mesh, (...point) => field(point)),
        values,
      ),
    ).toBeLessThan(1e-14);
  });

  test.each(["cavity", "stokes-darcy", "cavity3d"])("on %s is exact for a quadratic", (name) => {
    const { mesh } = smallest(name);
    const quadratic = (x, y, z = 0) => 1 + x * y - 2 * y * y + 3 * z * x + x;
    const field = interpolate(mesh, atNodes(mesh, quadratic));
    const next = random(2);
    for (let trial = 0; trial < 200; trial++) {
      const point = mesh.lower.map((from, axis) => from + next() * (mesh.upper[axis] - from));
      expect(field(point)).toBeCloseTo(quadratic(...point), 13);
    }
  });

  test("is NaN outside the fluid", () => {
    const { mesh } = smallest("obstacle");
    const field = interpolate(mesh, mesh.coordinates[0]);
    for (const point of [
      [2, 0],
      [-0.001, 0],
      [8.001, 0],
      [1, 1.001],
      [Number.NaN, 0],
      [1, Infinity],
    ]) {
      expect(field(point)).toBeNaN();
    }
  });

  test("refuses what does not fit the mesh", () => {
    const problem = smallest("cavity");
    expect(() => interpolate(problem, problem.f)).toThrow("mesh must be the mesh of a generated problem");
    expect(() => interpolate(problem.mesh, problem.g)).toThrow("values must have length 25");
    expect(() => interpolate(problem.mesh, problem.mesh.coordinates[0])([0])).toThrow("2 coordinates");
  });
});
