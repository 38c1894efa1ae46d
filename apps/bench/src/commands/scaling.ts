import type { Command } from "commander";
import { measureAssembly, measureReading } from "../scaling/measure";
import {
  addSystemFlags,
  positive,
  pythonOption,
  requestedProblems,
  roundsOption,
  type SystemFlags,
  threadsOption,
} from "./flags";
import { addRunFlags, type RunFlags, runAndReport } from "./run";

type ScalingFlags = SystemFlags & RunFlags & { rounds: number; timeLimit: number };

function scalingCommand(program: Command, name: string, description: string): Command {
  const command = program.command(name).description(description);
  return addSystemFlags(command, { problems: "cavity", levels: "smallest,small", nu: "0.005" })
    .addOption(roundsOption(3))
    .option("--time-limit <seconds>", "for one process", positive, 120);
}

export function addReading(program: Command): void {
  const command = scalingCommand(program, "reading", "time the reading of Matrix Market files, beside SciPy");
  addRunFlags(command.addOption(pythonOption())).action((flags: ScalingFlags & { python: string }) => {
    const requests = requestedProblems(flags);
    return runAndReport(flags, async (run) => {
      const python = await run.findPython(flags.python);
      for await (const system of run.systems(requests)) await measureReading(system, python, { ...flags, ...run });
    });
  });
}

export function addAssembly(program: Command): void {
  const command = scalingCommand(program, "assembly", "time one assembly of a problem, beside one solve");
  addRunFlags(command.addOption(threadsOption("for the solve"))).action((flags: ScalingFlags & { threads: number }) => {
    const requests = requestedProblems(flags);
    return runAndReport(flags, async (run) => {
      for await (const system of run.systems(requests))
        await measureAssembly(system, flags.threads, { ...flags, ...run });
    });
  });
}
