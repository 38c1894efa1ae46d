import type { Command } from "commander";
import { addReadingFlags, multipliersOption, type ReadingFlags } from "../flags/shared";
import * as value from "../flags/values";

export interface InspectFlags extends ReadingFlags {
  file: string;
  multipliers?: value.MultipliersFlag;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  spal inspect K.mtx
  spal inspect workspace.mat
  spal inspect workspace.mat:Problem.A --json`;

export function defineInspect(command: Command): Command {
  command
    .summary("describe a file and its matrix")
    .description(
      "List a file's variables and describe its matrix: sizes, split, signs, symmetry, scaling, empty rows, the predicted factor and the sparsity pattern.",
    )
    .usage("FILE [options]")
    .argument("<FILE>", "any file that solve reads; FILE:NAME picks a variable", value.path)
    .addHelpText("after", EXAMPLES)
    .addOption(multipliersOption())
    .option("--json", "print one JSON object in place of the report");
  return addReadingFlags(command);
}
