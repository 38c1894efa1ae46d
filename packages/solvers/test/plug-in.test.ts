import { readFileSync } from "node:fs";
import { inexactSpal, innerGmres, op } from "@spal/solvers";
import { checkInnerSolver } from "@spal/solvers/conformance";
import { expect, test } from "vitest";
import { denseSolve } from "../../../test/linear-algebra";
import { gridSystem } from "../../../test/matrices";
import { expectSolved } from "./support";

test("an inner solver may destructure all that it is given", () => {
  const inner = {
    name: "dense",
    bind({ space, matrix, residualSquares }) {
      const [M, s] = [matrix().toDense(), space.vector()];
      return {
        solve({ r, d, step, accuracy }) {
          d.set(denseSolve(M, r.toArray()));
          step(Math.sqrt(space.run(op.clear(s), residualSquares(s, d))[1]));
          return { steps: 1, accuracy: accuracy(s) };
        },
      };
    },
  };
  const system = gridSystem(4);
  expectSolved(system, inexactSpal(system, { inner, omega: 0.01 }));
});

test("the conformance suite takes a factory, and names what is neither that nor a solver", () => {
  expect(checkInnerSolver(innerGmres)).toEqual({ passed: true, failures: [] });
  expect(checkInnerSolver(() => innerGmres).failures[0].message).toMatch(/or a function that returns one/);
  expect(checkInnerSolver(async () => innerGmres()).failures[0].message).toMatch(/await/);
});

test("the guide lists every operation", () => {
  const guide = readFileSync(new URL("../../../docs/inner-solvers.md", import.meta.url), "utf8");
  expect(Object.keys(op).filter((name) => !guide.includes(`| \`op.${name}(`))).toEqual([]);
});
