import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describe } from "vitest";

const repository = fileURLToPath(new URL("..", import.meta.url));
const folder = resolve(repository, process.env.SPAL_TEST_DATA ?? "../shared");
const present = existsSync(resolve(folder, "reference"));

/** The path of a file in the folder of public test matrices. */
export const dataPath = (...parts) => resolve(folder, ...parts);

/** A suite that needs the public test matrices. Without them it is skipped, and says so. */
export function describeWithData(name, suite) {
  if (present) return describe(name, suite);
  process.stderr.write(`Skipping "${name}": no public test matrices in ${folder} (set SPAL_TEST_DATA).\n`);
  return describe.skip(name, () => {});
}
