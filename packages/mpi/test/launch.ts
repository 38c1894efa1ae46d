import { spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { renameSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { describe } from "vitest";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const says = (command, name) => name.test(spawnSync(command, ["--version"], { encoding: "utf8" }).stdout ?? "");

/** Debian gives each launcher a name of its own, and `mpirun` to one of them. */
const findLauncher = (suffix, name) => [`mpirun.${suffix}`, "mpirun"].find((command) => says(command, name));

/** Any number of ranks on this machine, also in a container and as root. mpirun ends a job that hangs. */
const OPEN_MPI = {
  command: findLauncher("openmpi", /Open MPI|OpenRTE/),
  missing: "Open MPI's mpirun is not installed (Debian: openmpi-bin)",
  options: ["--quiet", "--oversubscribe", "--bind-to", "none", "--timeout", "100"],
  env: {
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
    OMPI_MCA_pml: "ob1",
    OMPI_MCA_btl: "self,vader",
    OMPI_MCA_btl_vader_single_copy_mechanism: "none",
    OMPI_MCA_oob_tcp_if_include: "127.0.0.0/8",
    OMPI_MCA_mpi_yield_when_idle: "1",
    OMPI_MCA_odls_base_sigkill_timeout: "0",
  },
};

export const LAUNCHERS = {
  "Open MPI": OPEN_MPI,
  "Open MPI over TCP": {
    ...OPEN_MPI,
    env: { ...OPEN_MPI.env, OMPI_MCA_btl: "self,tcp", OMPI_MCA_btl_tcp_if_include: "127.0.0.0/8" },
  },
  MPICH: {
    command: findLauncher("mpich", /HYDRA/),
    missing: "MPICH's mpirun is not installed (Debian: mpich)",
    options: ["-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"],
    env: { MPIEXEC_TIMEOUT: "100", UCX_TLS: "self,posix" },
  },
};

/** A suite that needs MPI. Without it the suite is skipped, and says so. */
export function describeWithMpi(name, suite, launcher = OPEN_MPI) {
  if (launcher.command) return describe(name, suite);
  process.stderr.write(`Skipping "${name}": ${launcher.missing}.\n`);
  return describe.skip(name, () => {});
}

/** Bundles a program from source, into a place from which it finds koffi. */
export function bundle(url) {
  const entry = fileURLToPath(url);
  const outfile = here(`../node_modules/.cache/${basename(entry, ".ts")}.mjs`);
  // Another test file may be running the same program.
  const staged = `${outfile}.${randomUUID()}`;
  buildSync({
    entryPoints: [entry],
    outfile: staged,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["koffi", "h5wasm"],
    tsconfig: here("../../../tsconfig.json"),
    banner: {
      js: 'import * as nodeModule from "node:module"; const require = nodeModule.createRequire(import.meta.url);',
    },
  });
  renameSync(staged, outfile);
  return outfile;
}

/** `onOutput` is given all the standard output so far, each time that there is more. */
export function mpirun(ranks, args, { env = {}, onOutput = (_text) => {}, launcher = OPEN_MPI } = {}) {
  const child = spawn(launcher.command, [...launcher.options, "-np", `${ranks}`, process.execPath, ...args], {
    env: { ...process.env, ...launcher.env, ...env },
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
