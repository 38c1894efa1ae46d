import type { Command } from "commander";
import { addProblemFlags, PROBLEM_NAMES, type ProblemFlags, threadsOption } from "../flags/shared";
import * as value from "../flags/values";

export interface GenerateFlags extends ProblemFlags {
  out: string;
}

const EXAMPLES = `
Examples:
  spal generate cavity --level 6 --nu 0.01 --out cavity
  spal solve cavity/K.mtx --rhs cavity/rhs.mtx

  spal generate step --level 5 --nu 0.05 --out step.mat
  spal solve step.mat`;

export function defineGenerate(command: Command): Command {
  command
    .summary("write a finite-element flow problem to files")
    .description("Write the system [G B; −Bᵀ 0] (x, y) = (f, g) of a finite-element flow problem.")
    .usage("NAME --level L --nu NU --out DIR|FILE.mat [options]")
    .argument("<NAME>", PROBLEM_NAMES)
    .addHelpText("after", EXAMPLES);
  return addProblemFlags(command)
    .requiredOption("--out <path>", "a folder gets K.mtx and rhs.mtx; a .mat file gets G, B, f and g", value.path)
    .addOption(threadsOption());
}
