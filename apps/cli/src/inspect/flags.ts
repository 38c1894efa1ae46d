import type { Command } from "commander";
import { addReadingFlags, multipliersOption, type ReadingFlags } from "../flags/shared";
import * as value from "../flags/values";

export interface InspectFlags extends ReadingFlags {
  file: string;
  multipliers?: value.MultipliersFlag;
  symmetric?: boolean;
  omega?: number | "auto";
  diagnostics?: boolean;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  spal inspect K.mtx
  spal inspect K.mtx --omega 0.01
  spal inspect workspace.mat
  spal inspect workspace.mat:Problem.A --json`;

export function defineInspect(command: Command): Command {
  command
    .summary("describe a file and its matrix")
    .description(
      "List a file's variables and describe its matrix: sizes, split, signs, symmetry, scaling, empty rows, the predicted factor, estimates of convergence and the sparsity pattern.",
    )
    .usage("FILE [options]")
    .argument("<FILE>", "any file that solve reads; FILE:NAME picks a variable", value.path)
    .addHelpText("after", EXAMPLES)
    .addOption(multipliersOption())
    .option("--symmetric", "the matrix is stored as one triangle: mirror it")
    .option(
      "--omega <W|auto>",
      "the ω that the estimates judge (default: where an automatic one starts)",
      value.positiveOrAuto,
    )
    .option(
      "--diagnostics",
      "estimate η and convergence even for a large matrix, at the cost of several factorizations",
    )
    .option("--no-diagnostics", "leave the estimates out even for a small one")
    .option("--json", "print one JSON object in place of the report");
  return addReadingFlags(command);
}
