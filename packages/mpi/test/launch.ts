import { spawn, spawnSync } from "node:child_process";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { describe } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const installed = /Open MPI|OpenRTE/.test(spawnSync("mpirun", ["--version"], { encoding: "utf8" }).stdout ?? "");

/** Any number of ranks on this machine, over shared memory, also in a container and as root. */
const SETTINGS = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_btl_vader_single_copy_mechanism: "none",
  OMPI_MCA_mpi_yield_when_idle: "1",
  OMPI_MCA_odls_base_sigkill_timeout: "0",
};
/** mpirun ends a job that hangs, so that no rank outlives its test. */
const OPTIONS = ["--quiet", "--oversubscribe", "--bind-to", "none", "--timeout", "100"];

/** A suite that needs Open MPI. Without it the suite is skipped, and says so. */
export function describeWithMpi(name, suite) {
  if (installed) return describe(name, suite);
  process.stderr.write(`Skipping "${name}": Open MPI's mpirun is not installed (Debian: openmpi-bin).\n`);
  return describe.skip(name, () => {});
}

/** Bundles a program from source, into a place from which it finds koffi. */
export function bundle(url) {
  const entry = fileURLToPath(url);
  const outfile = here(`../node_modules/.cache/${basename(entry, ".ts")}.mjs`);
  buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["koffi", "h5wasm"],
    tsconfig: here("../../../tsconfig.json"),
    banner: {
      js: 'import * as nodeModule from "node:module"; const require = nodeModule.createRequire(import.meta.url);',
    },
  });
  return outfile;
}

/** `onOutput` is given all the standard output so far, each time that there is more. */
export function mpirun(ranks, args, { env = {}, onOutput = (_text) => {} } = {}) {
  const child = spawn("mpirun", [...OPTIONS, "-np", `${ranks}`, process.execPath, ...args], {
    env: { ...process.env, ...SETTINGS, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const result = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => {
    result.stdout += text;
    onOutput(result.stdout);
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    result.stderr += text;
  });
  return new Promise((resolve) => child.on("close", (status) => resolve({ ...result, status })));
}
