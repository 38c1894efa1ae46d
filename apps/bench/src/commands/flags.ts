import { availableParallelism } from "node:os";
import { InputError } from "@spal/kernels";
import { type ProblemName, problemLevels, problemNames } from "@spal/problems";
import { type Command, InvalidArgumentError, Option } from "commander";
import { distinct } from "../collections";
import { SMALLEST_LEVEL } from "../paper/published";
import { appPath } from "../paths";
import { parseJson } from "../results/file";
import type { FileRequest, ProblemRequest } from "../systems/cache";

export function positive(text: string): number {
  if (!(Number(text) > 0 && Number(text) < Infinity)) throw new InvalidArgumentError("It must be a positive number.");
  return Number(text);
}

export function whole(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number of at least 1.");
  return Number(text);
}

/** Returns the text without its spaces. */
export function jsonObject(text: string): string {
  const value = parseJson(text);
  if (value?.constructor !== Object) throw new InvalidArgumentError("It must be a JSON object.");
  return JSON.stringify(value);
}

export const oneOf =
  <Name extends string>(names: readonly Name[]) =>
  (text: string): Name => {
    if (!names.includes(text as Name)) throw new InvalidArgumentError(`Choose from ${names.join(", ")}.`);
    return text as Name;
  };

export const listOf =
  <Item>(parse: (text: string) => Item) =>
  (text: string): Item[] =>
    distinct(text.split(",")).map((item) => parse(item.trim()));

/** An option whose value is a list with commas, and whose default is written the same way. */
export function listOption<Item>(flags: string, help: string, parse: (text: string) => Item, preset: string): Option {
  return new Option(flags, help).argParser(listOf(parse)).default(listOf(parse)(preset), preset);
}

const SIZES = ["smallest", "small", "large", "largest"] as const;

export const PAPER_PROBLEMS = "cavity,obstacle,step,stokes-darcy";

export interface SystemFlags {
  readonly problems: readonly ProblemName[];
  readonly levels: readonly (number | (typeof SIZES)[number])[];
  readonly nu: readonly number[];
}

export function addSystemFlags(command: Command, presets: Record<keyof SystemFlags, string>): Command {
  const level = (text: string): SystemFlags["levels"][number] => (/^\d/.test(text) ? whole(text) : oneOf(SIZES)(text));
  const levels = `numbers, or the paper's four of each problem: ${SIZES.join(", ")}`;
  return command
    .addOption(listOption("--problems <list>", problemNames.join(", "), oneOf(problemNames), presets.problems))
    .addOption(listOption("--levels <list>", levels, level, presets.levels))
    .addOption(listOption("--nu <list>", "viscosities", positive, presets.nu));
}

/** Refuses a level that is out of range now, not hours into the run. */
export function requestedProblems({ problems, levels, nu }: SystemFlags): ProblemRequest[] {
  return problems.flatMap((problem) => {
    const { least, most } = problemLevels(problem);
    const numbers = levels.map((level) =>
      typeof level === "number" ? level : SMALLEST_LEVEL[problem] + SIZES.indexOf(level),
    );
    const wrong = numbers.find((level) => level < least || level > most);
    if (wrong !== undefined) throw new InputError("levels", `${problem} has levels ${least} to ${most}, not ${wrong}.`);
    return nu.flatMap((viscosity) => distinct(numbers).map((level) => ({ problem, level, viscosity })));
  });
}

export function requestedFiles(files: readonly string[], rightHandSides: readonly string[] = []): FileRequest[] {
  if (rightHandSides.length > 0 && rightHandSides.length !== files.length) {
    throw new InputError("rhs", "Give --rhs once for each matrix file, in the same order, or not at all.");
  }
  return files.map((file, k) => ({ file, rightHandSide: rightHandSides[k] }));
}

export const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

export const threadsOption = (help: string, preset: number = Math.min(2, availableParallelism())): Option =>
  new Option("--threads <count>", help).argParser(whole).default(preset);

export const roundsOption = (preset: number): Option =>
  new Option("--rounds <count>", "how often everything runs, in turn").argParser(whole).default(preset);

export const pythonOption = (): Option =>
  new Option("--python <path>", "the interpreter that has SciPy and petsc4py").default("/usr/bin/python3");

export const cacheOption = (): Option =>
  new Option("--cache <folder>", "where systems are kept").default(appPath("cache"), "apps/bench/cache");

export const outOption = (name: string): Option =>
  new Option("--out <folder>", "where results go").default(appPath(`results/${name}`), `apps/bench/results/${name}`);
