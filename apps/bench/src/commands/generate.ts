import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@spal/kernels";
import type { Command } from "commander";
import { withScratchFolder } from "../files";
import { askOnce } from "../processes/child";
import { Python } from "../processes/python";
import { SystemCache } from "../systems/cache";
import { type CorpusRequest, makeSystem, SYSTEM_FILES } from "../systems/corpus";
import { addCorpusFlags, type CorpusFlags, cacheOption, PAPER_PROBLEMS, pythonOption, requestedSystems } from "./flags";
import { Progress } from "./progress";

interface GenerateFlags extends CorpusFlags {
  readonly cache: string;
  readonly python: string;
  readonly anyBuild?: boolean;
  readonly export?: string;
}

export function addGenerate(program: Command): void {
  const command = program.command("generate").description("fill the cache of systems ahead of a timed run");
  addCorpusFlags(command, { problems: PAPER_PROBLEMS, levels: "smallest", nu: "0.005" })
    .option("--export <folder>", "write the corpus here instead, as FAMILY-SIZE/K.npz, b.npy and multipliers.npy")
    .option("--any-build", "keep what another build of the library generated")
    .addOption(pythonOption())
    .addOption(cacheOption())
    .action((flags: GenerateFlags) => (flags.export === undefined ? fillCache(flags) : exportTo(flags.export, flags)));
}

async function fillCache(flags: GenerateFlags): Promise<void> {
  const requests = requestedSystems(flags);
  const progress = new Progress();
  const python = await Python.find(flags.python, flags.cache);
  const options = { anyBuild: flags.anyBuild, findPython: async () => python };
  const cache = new SystemCache(flags.cache, progress.show, undefined, options);
  for (const request of requests) {
    const { folder } = await cache.load(request).finally(() => progress.clear());
    if (python.lacks(["scipy"]) === undefined) await askOnce(python.launch("make_input", { folder }));
    console.log(folder);
  }
}

async function exportTo(target: string, flags: GenerateFlags): Promise<void> {
  const requests = requestedSystems(flags);
  if (flags.seeds.length > 1 || !requests.every((request) => "seed" in request)) {
    throw new InputError("export", "--export takes families of the corpus and one seed, and no --corpus.");
  }
  const python = await Python.find(flags.python, flags.cache);
  for (const request of requests as CorpusRequest[]) {
    const folder = join(target, `${request.problem}-${request.size}`);
    // An interrupted generator then leaves no half of a system behind.
    await withScratchFolder(async (scratch) => {
      await makeSystem(request, scratch, python);
      mkdirSync(folder, { recursive: true });
      for (const file of SYSTEM_FILES) copyFileSync(join(scratch, file), join(folder, file));
    });
    console.log(folder);
  }
}
