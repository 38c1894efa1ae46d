import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/**
 * Runs an ES module in a new process, beside the built packages, and returns the JSON that it prints.
 * It fails unless the process ends by itself.
 */
export function runScript(source, flags = []) {
  const cwd = fileURLToPath(new URL("../packages/solvers", import.meta.url));
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, [...flags, "--input-type=module"], {
    cwd,
    input: source,
    encoding: "utf8",
    timeout: 100_000,
  });
  if (status !== 0) throw new Error(`The script ended with ${signal ?? status}:\n${stderr}`);
  return JSON.parse(stdout);
}
