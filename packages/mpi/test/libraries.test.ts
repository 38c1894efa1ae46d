import { describe, expect, test } from "vitest";
import { processesStarted } from "../src/world/launcher";
import { candidateLibraries } from "../src/world/library";
import { residual, singular } from "./cases";
import { bundle, describeWithMpi, LAUNCHERS, mpirun } from "./launch";

const program = () => [bundle(new URL("./libraries.ts", import.meta.url))];

async function expectSolution(ranks, options) {
  const { status, stdout, stderr } = await mpirun(ranks, program(), options);
  expect(status, stderr).toBe(0);
  const { z, ...report } = JSON.parse(stdout);
  expect(report).toEqual({ size: ranks, converged: true });
  expect(residual(singular, z)).toBeLessThan(1e-10);
}

for (const name of ["MPICH", "Open MPI over TCP"]) {
  const launcher = LAUNCHERS[name];
  describeWithMpi(name, () => test("solves a system", () => expectSolution(2, { launcher })), launcher);
}

describeWithMpi("inside a Slurm step", () => {
  test("mpirun's own count holds", () => expectSolution(1, { env: { SLURM_STEP_NUM_TASKS: "8" } }));
});

describe("the environment", () => {
  test("tells how many processes were started", () => {
    expect(processesStarted({})).toBe(1);
    expect(processesStarted({ SLURM_STEP_NUM_TASKS: "8" })).toBe(8);
    expect(processesStarted({ SLURM_STEP_NUM_TASKS: "8", PMI_SIZE: "3" })).toBe(3);
    expect(processesStarted({ SLURM_STEP_NUM_TASKS: "8", PMI_SIZE: "8", OMPI_COMM_WORLD_SIZE: "1" })).toBe(1);
  });

  test("puts the launcher's own kind of library first", () => {
    expect(candidateLibraries({}, "linux")[0]).toBe("libmpi.so.40");
    const underHydra = candidateLibraries({ PMI_SIZE: "2" }, "linux");
    expect(underHydra.indexOf("libmpich.so.12")).toBeLessThan(underHydra.indexOf("libmpi.so.40"));
    expect(candidateLibraries({ PMI_SIZE: "2", SPAL_MPI_LIBRARY: "mine.so" }, "linux")).toEqual(["mine.so"]);
  });

  test("leads to Homebrew's folders", () => {
    expect(candidateLibraries({ HOMEBREW_PREFIX: "/brew" }, "darwin")).toEqual(
      expect.arrayContaining(["/brew/lib/libmpi.40.dylib", "/opt/homebrew/lib/libmpi.12.dylib"]),
    );
  });
});
