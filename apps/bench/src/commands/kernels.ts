import type { Command } from "commander";
import { denseCases, type KernelCase, sparseCases } from "../kernels/cases";
import { measureKernel } from "../kernels/measure";
import {
  addSystemFlags,
  listOption,
  requestedProblems,
  roundsOption,
  type SystemFlags,
  threadsOption,
  whole,
} from "./flags";
import { addRunFlags, type RunFlags, runAndReport } from "./run";

interface KernelsFlags extends SystemFlags, RunFlags {
  readonly orders: readonly number[];
  readonly threads: number;
  readonly rounds: number;
}

export function addKernels(program: Command): void {
  const command = program.command("kernels").description("set the kernels against bandwidth and arithmetic peak");
  addSystemFlags(command, { problems: "cavity", levels: "smallest", nu: "0.005" })
    .addOption(listOption("--orders <list>", "the orders of the dense matrices", whole, "1200"))
    .addOption(threadsOption("the threads to run on, after one"))
    .addOption(roundsOption(7));
  addRunFlags(command).action((flags: KernelsFlags) => {
    const requests = requestedProblems(flags);
    return runAndReport(flags, async ({ journal, onProgress, systems }) => {
      const measureAll = async (cases: readonly KernelCase[], id: string, size: string): Promise<void> => {
        for (const kernel of cases) {
          onProgress(`${size}: ${kernel.name}`);
          for (const threads of new Set([1, flags.threads])) {
            await measureKernel(kernel, { id, size, threads, rounds: flags.rounds }, journal);
          }
        }
      };
      for await (const system of systems(requests)) {
        const cases = sparseCases(() => system.matrix("K"));
        await measureAll(cases, system.label.id, system.label.name);
      }
      for (const order of flags.orders) await measureAll(denseCases(order), `${order}`, `order ${order}`);
    });
  });
}
