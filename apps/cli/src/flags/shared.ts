// Flags that more than one subcommand takes.
import { type Command, Option } from "commander";
import * as value from "./values";

export interface ReadingFlags {
  indexBase?: 0 | 1;
  decimalMark?: "point" | "comma";
  layout?: "triplets" | "dense";
  header?: "yes" | "no";
  rowLabels?: "yes" | "no";
}

export function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup("Text files that can be read in two ways:")
    .option("--index-base <0|1>", "the first index in bare triplets and in a list of multipliers", value.zeroOrOne)
    .addOption(new Option("--decimal-mark <mark>", "what 1,5 means").choices(["point", "comma"]))
    .addOption(
      new Option("--layout <layout>", "what three bare columns of a matrix are").choices(["triplets", "dense"]),
    )
    .addOption(new Option("--header <answer>", "whether a first line such as 0,1,2 is a header").choices(["yes", "no"]))
    .addOption(
      new Option("--row-labels <answer>", "whether a first column that counts up numbers the rows").choices([
        "yes",
        "no",
      ]),
    );
}

export const multipliersOption = (): Option =>
  new Option(
    "--multipliers <which>",
    "last:M, every:K, or a file of indices or of one 0 or 1 for each unknown (default: found from the matrix)",
  ).argParser(value.multipliers);

export const threadsOption = (): Option =>
  new Option("--threads <N>", "the most threads to use (default: the cores, up to 8)").argParser(value.wholeNumber(1));

export const PROBLEM_NAMES = "cavity, obstacle, step, stokes-darcy or cavity3d";

export interface ProblemFlags {
  problem?: string;
  level?: number;
  nu?: number;
  picardSteps?: number;
  threads?: number;
}

export function addProblemFlags(command: Command): Command {
  return command
    .option("--level <L>", "the mesh: each level halves the spacing", value.wholeNumber(0))
    .option("--nu <NU>", "the viscosity", value.positive)
    .option("--picard-steps <N>", "Picard steps behind the wind of a 2-D flow (default: 9)", value.wholeNumber(0));
}
