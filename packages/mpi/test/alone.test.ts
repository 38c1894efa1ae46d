import { afterEach, expect, test, vi } from "vitest";
import { MpiError, withMpi } from "../src";
import { bundle, describeWithMpi, mpirun } from "./launch";

afterEach(() => vi.unstubAllEnvs());

test("a missing library is an error that says what to install", async () => {
  vi.stubEnv("SPAL_MPI_LIBRARY", "libmpi-that-is-not-there.so");
  const error = await withMpi(() => {}).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(MpiError);
  expect(error.message).toMatch(/apt install openmpi-bin|npm install koffi/);
});

describeWithMpi("an MPI rank that throws alone", () => {
  test("ends the others", async () => {
    const { status, stdout, stderr } = await mpirun(2, [bundle(new URL("./alone.ts", import.meta.url))]);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toContain("Error: Rank 1 has lost its mesh.");
  });
});
