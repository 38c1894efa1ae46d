import { createRequire } from "node:module";
import { connectRoutine, heap, startWorkers } from "@spal/kernels/wasm";
import { solve } from "@spal/solvers";
import { beforeAll, describe, expect, it } from "vitest";
import { random, randomVector } from "../../../test/random";
import {
  backwardError,
  dominantMatrix,
  EPSILON,
  PRECISIONS,
  pairedMatrix,
  thrownBy,
  withFactor,
} from "../../factor/test/multifrontal/helpers";
import { plainBackend } from "../../factor/test/multifrontal/plain-backend";
import { BlasError, blas } from "../src";
import { multipliesRightly } from "../src/trial";
import { backend } from "./support";

const KINDS = PRECISIONS.flatMap((precision) => [false, true].map((symmetric) => ({ precision, symmetric })));
const bitsOf = (vector) => Buffer.from(vector.buffer).toString("base64");

describe.skipIf(backend === undefined)("with the system's BLAS", () => {
  beforeAll(() => startWorkers(4));

  it.each(KINDS)("is backward stable, with the same bits on any threads and in any memories: %o", (kind) => {
    for (const A of [pairedMatrix(30, 6, kind.symmetric, 1), dominantMatrix(2200, 3, kind.symmetric, random(2))]) {
      const b = randomVector(A.rows, random(3));
      const [alone, ...others] = [{ threads: 1 }, { threads: 2 }, { threads: 4, memorySize: 2 ** 21 }].map((options) =>
        withFactor(A, { ...kind, ...options, backend, pivotThreshold: 0.5 }, (F) => F.solve(b)),
      );
      expect(backwardError(A, alone, b)).toBeLessThan(20 * EPSILON[kind.precision]);
      expect(others.map(bitsOf)).toEqual(others.map(() => bitsOf(alone)));
    }
  });

  it("serves the default solve, which names it", () => {
    const K = dominantMatrix(1500, 3, false, random(1));
    const b = randomVector(K.rows, random(2));
    const { z, converged, choices } = solve({ K, b }, { backend });
    expect(converged).toBe(true);
    expect(backwardError(K, z, b)).toBeLessThan(1e-9);
    expect(choices).toMatchObject({ backend: "blas", backendLibrary: backend.description });
    expect(solve({ K, b }).choices.backend).toBe("wasm");
  });

  it("serves a solve on another thread, with the same bits", async () => {
    const K = dominantMatrix(1500, 3, false, random(1));
    const b = randomVector(K.rows, random(2));
    // The other thread runs the built package.
    const built = createRequire(new URL("../../solvers/", import.meta.url))("@spal/solvers");
    const { rows, columns, rowStart, column, value } = K;
    const system = { K: built.CsrMatrix.fromCsr({ rows, columns, rowStart, column, value }), b };
    const { z, choices } = await built.solveAsync(system, { backend });
    expect(choices.backend).toBe("blas");
    expect(bitsOf(z)).toBe(bitsOf(solve({ K, b }, { backend }).z));
  });

  it("is loaded once, and is plain data", () => {
    expect(blas()).toBe(backend);
    expect(structuredClone(backend)).toEqual(backend);
  });

  it("says what to install when a library is missing or is no BLAS", () => {
    const missing = thrownBy(() => blas({ library: "libno-such-blas.so" }));
    expect(missing).toBeInstanceOf(BlasError);
    expect(missing.message).toMatch(/libno-such-blas.so could not be loaded.*libopenblas0-pthread/);
    if (process.platform !== "linux") return;
    expect(() => blas({ library: "libm.so.6" })).toThrow(/has no cblas_sgemm.*libopenblas0-pthread/);
  });
});

it("passes a right product, and finds one wrong entry, an ignored β or a read of the old C", () => {
  const right = connectRoutine(plainBackend.routine, heap.memory);
  const spoilt = (spoil) => ({ call: (...args) => spoil(args) });
  expect(multipliesRightly(right)).toBe(true);
  const oneEntry = spoilt((args) => {
    right.call(...args);
    if (args[0] === 8 && args[1] > 100) heap.f64(args[8], 200)[130] += 1;
  });
  const withBeta = (beta) => spoilt((args) => right.call(...args.with(7, beta)));
  expect([oneEntry, withBeta(0), withBeta(1)].map(multipliesRightly)).toEqual([false, false, false]);
});

it("refuses bad options by name", () => {
  expect(thrownBy(() => blas({ library: 3 }))).toMatchObject({ name: "InputError", argument: "library" });
  expect(thrownBy(() => blas({ path: "x" }))).toMatchObject({ name: "InputError", argument: "path" });
});
