import { InputError } from "@spal/kernels";
import { describe, expect, test } from "vitest";
import { generateProblem, PicardError, problemLevels, problemNames } from "../src";
import { cavity } from "../src/flow/flows";
import { discretiseOseen } from "../src/flow/oseen";
import { picardWind } from "../src/flow/picard";
import { distance, dot, largest, solveTightly, sum } from "./helpers";

const volumes = { cavity: 4, obstacle: 16 - 1 / 4, step: 11, "stokes-darcy": 1, cavity3d: 8 };

describe.each(problemNames)("%s", (name) => {
  const { least, most } = problemLevels(name);
  const generate = (level) => generateProblem(name, { level, viscosity: 0.05 });

  test("is solvable at its smallest level", () => {
    const problem = generate(least);
    const { velocity } = problem.fields(solveTightly(problem));
    expect(largest(velocity[0])).toBeGreaterThan(0.99);
    expect(largest(velocity[0])).toBeLessThan(1.5);
  });

  test("stores no entry that cancels", () => {
    const { G, B } = generate(least + 1);
    for (const { value } of [G, B]) expect(value.every((entry) => Math.abs(entry) > 1e-14)).toBe(true);
  });

  test("has a symmetric pressure mass matrix that measures the domain", () => {
    const { pressureMass: M, B } = generate(least);
    expect([M.rows, M.columns]).toEqual([B.columns, B.columns]);
    expect(largest(M.add(M.transpose(), -1).value)).toBe(0);
    expect(sum(M.value)).toBeCloseTo(volumes[name], 11);
  });

  test("refuses other levels with the valid range", () => {
    for (const level of [least - 1, most + 1, -1, 1e9, least + 0.5, Number.NaN, "5", undefined]) {
      expect(() => generate(level)).toThrow(InputError);
      expect(() => generate(level)).toThrow(`from ${least} to ${most} for ${name}`);
    }
  });
});

test("the pressure mass matrix is not lumped", () => {
  const { pressureMass, mesh } = generateProblem("stokes-darcy", { level: 2, viscosity: 1 });
  const x = Array.from(mesh.vertices, (node) => mesh.coordinates[0][node]);
  expect(dot(x, pressureMass.apply(x))).toBeCloseTo(1 / 3, 14);
});

describe("Picard steps", () => {
  const options = { level: 3, viscosity: 0.05 };

  test("each takes the previous solution as its wind, starting from Stokes", () => {
    const oseen = discretiseOseen(cavity, options.level, options.viscosity);
    let wind = solveTightly({ ...oseen, ...oseen.momentum(new Float64Array(oseen.B.rows)) }).x;
    for (const picardSteps of [0, 1, 2]) {
      const problem = generateProblem("cavity", { ...options, picardSteps });
      expect(largest(problem.G.add(oseen.momentum(wind).G, -1).value)).toBeLessThan(1e-10);
      wind = solveTightly(problem).x;
    }
  });

  test("give the same bits on any number of threads", () => {
    const [one, two] = [1, 2].map((threads) => generateProblem("cavity", { level: 6, viscosity: 0.01, threads }));
    expect(distance(one.G.value, two.G.value)).toBe(0);
  });

  test("report progress as each stage starts", () => {
    const events = [];
    generateProblem("cavity", { ...options, picardSteps: 2, onProgress: (event) => events.push(event) });
    expect(events).toEqual(
      ["Solving the Stokes problem", "Picard step 1 of 2", "Picard step 2 of 2", "Assembling the system"].map(
        (description, completed) => ({ description, completed, total: 4 }),
      ),
    );
  });

  test("stop when the progress callback throws", () => {
    function onProgress({ completed }) {
      if (completed === 2) throw new Error("Cancelled");
    }
    expect(() => generateProblem("cavity", { ...options, onProgress })).toThrow("Cancelled");
  });

  test("fail on a system with no solution", () => {
    const leaking = { ...cavity, boundarySpeed: ([x, y]) => (x === -1 ? 1 - y * y : 0) };
    const iterate = () => picardWind(discretiseOseen(leaking, 3, 1), { steps: 1 });
    expect(iterate).toThrow(PicardError);
    expect(iterate).toThrow("The Stokes solve did not converge");
  });
});

test.each([
  ["channel", {}, "one of cavity, obstacle, step, stokes-darcy, cavity3d"],
  ["constructor", {}, "problem must be one of"],
  ["cavity", { viscosity: 0 }, "viscosity must be"],
  ["cavity", { viscosity: undefined }, "viscosity must be"],
  ["cavity", { viscosity: 1e308 }, "viscosity must be"],
  ["cavity", { nu: 1 }, 'Unknown option "nu"'],
  ["cavity", { picardSteps: -1 }, "picardSteps must be"],
  ["cavity", { threads: 0 }, "threads must be"],
  ["cavity", { onProgress: true }, "onProgress must be a function"],
  ["cavity3d", { picardSteps: 3 }, "takes no Picard steps"],
])("refuses %s with %o", (name, options, message) => {
  const generate = () => generateProblem(name, { level: 3, viscosity: 1, ...options });
  expect(generate).toThrow(InputError);
  expect(generate).toThrow(message);
});
