import type { Command } from "commander";
import { measureSteps, STEP_METHODS, type StepMethod, type StepsSettings } from "../steps/measure";
import {
  addCorpusFlags,
  type CorpusFlags,
  listOption,
  oneOf,
  pythonOption,
  requestedSystems,
  roundsOption,
  threadsOption,
  whole,
} from "./flags";
import { addRunFlags, type RunFlags, runAndReport } from "./run";

export function addSteps(program: Command): void {
  const methods = Object.keys(STEP_METHODS) as StepMethod[];
  const command = program.command("steps").description("time one step of each iteration, beside PETSc");
  addCorpusFlags(command, { problems: "cavity", levels: "smallest,small", nu: "0.005" })
    .addOption(listOption("--methods <list>", "iterations", oneOf(methods), methods.join()))
    .addOption(threadsOption("the threads to compare with one"))
    .addOption(roundsOption(12))
    .option("--steps <count>", "the steps of one run (default: by the size of the system)", whole)
    .addOption(pythonOption());
  addRunFlags(command).action((flags: CorpusFlags & StepsSettings & RunFlags & { python: string }) => {
    const requests = requestedSystems(flags);
    return runAndReport(flags, async (run) => {
      const python = await run.findPython(flags.python);
      for await (const system of run.systems(requests)) await measureSteps(system, flags, { ...run, python });
    });
  });
}
