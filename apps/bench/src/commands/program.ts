import { SpalError } from "@spal/kernels";
import { Command, CommanderError } from "commander";
import { printable } from "../output/text";
import { BudgetSpent } from "../results/journal";
import { addAccuracy } from "./accuracy";
import { addGenerate } from "./generate";
import { addKernels } from "./kernels";
import { addPaper } from "./paper";
import { addPeers, addScreen } from "./peers";
import { addRanks } from "./ranks";
import { addReport } from "./report";
import { addAssembly, addReading } from "./scaling";
import { addSteps } from "./steps";

const BAD_INPUT = 2;
const UNFINISHED = 3;

/** Returns the exit status. */
export async function runProgram(args: readonly string[]): Promise<number> {
  // A reader that has seen enough, such as `head`, must not keep the results from being written.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  const program = new Command("npm run bench --").description("The benchmarks of SPAL").exitOverride();
  for (const add of [
    addPaper,
    addPeers,
    addScreen,
    addAccuracy,
    addSteps,
    addRanks,
    addKernels,
    addReading,
    addAssembly,
    addGenerate,
    addReport,
  ])
    add(program);
  try {
    await program.parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
    if (error instanceof BudgetSpent) {
      console.error("The budget is spent. Run the command again, without --fresh, to go on.");
      return UNFINISHED;
    }
    if (!(error instanceof SpalError || (error instanceof Error && "syscall" in error))) throw error;
    console.error(`error: ${printable(error.message)}`);
    return BAD_INPUT;
  }
}
