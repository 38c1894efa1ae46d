import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solve } from "@spal/solvers";
import { beforeAll, expect, test } from "vitest";
import { CASES, FLOWS, METHODS, mesh, range, singular } from "./cases";
import { bundle, describeWithMpi, mpirun } from "./launch";

function residual({ K, b }, z) {
  const product = K.apply(z);
  return Math.hypot(...product.map((entry, i) => entry - b[i])) / (Math.hypot(...b) || 1);
}

for (const size of [1, 2, 4]) {
  describeWithMpi(`${size} MPI rank${size > 1 ? "s" : ""}`, () => {
    let ranks = [];
    let results = {};
    const from = size > 1 ? `On rank ${size - 1}: ` : "";

    beforeAll(async () => {
      const folder = mkdtempSync(join(tmpdir(), "spal-mpi-"));
      try {
        const { status, stderr } = await mpirun(size, [bundle(new URL("./ranks.ts", import.meta.url)), folder]);
        expect(status, stderr).toBe(0);
        ranks = range(size).map((rank) => JSON.parse(readFileSync(join(folder, `${rank}.json`), "utf8")));
        results = ranks[0].results;
      } finally {
        rmSync(folder, { recursive: true });
      }
    });

    test.each(Object.keys(CASES))("%s", (name) => {
      const { system, options, reason = "converged" } = CASES[name];
      const result = results[name];
      const recomputed = residual(system, result.z);
      expect(result.reason).toBe(reason);
      expect(recomputed <= (options?.tolerance ?? 1e-8)).toBe(reason === "converged");
      expect(result.residual).toBeCloseTo(recomputed, 12);
    });

    test("all ranks report the same, bit for bit", () => {
      const common = (rank) => Object.values(rank.results).map(({ z: _z, part: _part, ...rest }) => rest);
      for (const rank of ranks) expect(common(rank)).toEqual(common(ranks[0]));
    });

    test.each(Object.keys(FLOWS))("the counts on the %s system are those of one process", (name) => {
      for (const method of ["spalbb", "gmres"]) {
        const { K, b } = FLOWS[name];
        const [serial, divided] = [solve({ K, b }, METHODS[method]), results[`${name} ${method}`]];
        for (const count of ["outerIterations", "totalIterations"]) {
          expect(Math.abs(divided[count] / serial[count] - 1)).toBeLessThanOrEqual(0.15);
        }
        if (size === 1) expect(divided.z).toEqual([...serial.z]);
      }
    });

    test("the signs of the rows change nothing", () => {
      expect(results["symmetric form"].history).toEqual(results["singular schwarz"].history);
      expect(results["negative G"].history).toEqual(results["singular schwarz"].history);
    });

    test("the parts are balanced and have few ghosts, however the unknowns are numbered", () => {
      const parts = (name) => ranks.map((rank) => rank.results[name].part);
      const ghosts = (name) => parts(name).reduce((sum, part) => sum + part.ghosts, 0);
      for (const name of ["mesh by fields", "mesh in no order", "mesh on one rank"]) {
        for (const { entries } of parts(name)) expect(entries).toBeLessThan((1.2 * mesh.K.entries) / size);
        expect(ghosts(name)).toBeLessThanOrEqual(0.6 * ghosts("mesh as given"));
      }
    });

    test("an empty row is named in the caller's numbering", () => {
      expect(results["zero rows"].message).toContain("Row 3 (counting from 0)");
    });

    test("one rank's callback or clock stops all", () => {
      expect(results.stopped).toMatchObject({ reason: "stopped", totalIterations: 6 });
      expect(results.late).toMatchObject({ reason: "time limit", totalIterations: 0 });
      expect(results.timed.reason).toBe("time limit");
    });

    test("a prepared solver takes a guess, and outlives a bad right-hand side", () => {
      expect(residual(singular, results.prepared.z)).toBeLessThan(1e-8);
      expect(results.prepared).toMatchObject({ m: singular.m, n: singular.K.rows - singular.m });
      expect(results.continued).toMatchObject({ converged: true, totalIterations: 0 });
      expect(results.afterError.z).toEqual(results.prepared.z);
    });

    test("an error on one rank is thrown on all, and frees the memory", () => {
      for (const { errors, leaked } of ranks) {
        const message = `${from}b[3] must be a finite number, but is NaN.`;
        expect(errors.nan).toEqual({ name: "InputError", message, typed: true, shared: true });
        expect(errors.callback).toMatchObject({ message: `${from}The disk is full.`, shared: true });
        expect(errors.columns.message).toContain(`${from}K must have a column for each of the 659 rows`);
        expect(errors.unknown.message).toMatch(/^Unknown option "tol"/);
        expect(errors.memory).toMatchObject({ name: "MemoryError", shared: true });
        expect(errors.disposed.message).toContain("disposed of");
        if (size > 1) expect(errors.options.message).toContain("options must be the same on every rank");
        expect(leaked).toBe(0);
      }
    });
  });
}
