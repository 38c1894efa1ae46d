import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { backend } from "../../../packages/blas/test/support";
import { chooseBackend } from "../src/backend";
import { refusal, spal, spalJson, useScratchFolder, writeSystem } from "./helpers";

useScratchFolder();
beforeEach(writeSystem);
afterEach(() => void vi.unstubAllEnvs());

it.skipIf(backend === undefined)("takes the BLAS when told to, and by itself only where it pays", async () => {
  expect((await spalJson("solve K.mtx")).choices.backend).toBe("wasm");
  expect((await spalJson("solve K.mtx --backend blas")).choices.backend).toBe("blas");
  expect((await spal("solve K.mtx --backend blas")).stdout.replace(/\s+/g, " ")).toContain(backend.description);
  expect(chooseBackend("auto")(1e12)).toBe(backend);
});

it("goes on without a BLAS, unless one is demanded", async () => {
  vi.stubEnv("SPAL_BLAS_LIBRARY", "libno-such-blas.so");
  expect(chooseBackend("auto")(1e12)).toBe("wasm");
  expect(await refusal("solve K.mtx --backend blas")).toMatch(/libopenblas0-pthread|npm install koffi/);
});

it("refuses --backend for a method that does not factor", async () => {
  expect(await refusal("solve K.mtx --method gmres --backend wasm")).toMatch(/--backend does not apply/);
});

it("shows how far a factorization has come", async () => {
  const lines = [];
  await spal("solve K.mtx", { visible: true, show() {}, clear() {}, update: (text) => lines.push(text()) });
  expect(lines).toEqual(expect.arrayContaining(["Factoring: 0%", "Factoring: 100%"]));
});
