import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { InputError } from "@spal/kernels";
import { type ProblemName, problemLevels, problemNames } from "@spal/problems";
import { type Command, InvalidArgumentError, Option } from "commander";
import { distinct } from "../collections";
import { SMALLEST_LEVEL } from "../paper/published";
import { appPath } from "../paths";
import { parseJson } from "../results/file";
import type { FileRequest, ProblemRequest } from "../systems/cache";
import * as corpus from "../systems/corpus";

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

export function addSystemFlags(
  command: Command,
  presets: Record<keyof SystemFlags, string>,
  names: readonly string[] = problemNames,
): Command {
  const level = (text: string): SystemFlags["levels"][number] => (/^\d/.test(text) ? whole(text) : oneOf(SIZES)(text));
  const levels = `numbers, or the paper's four of each problem: ${SIZES.join(", ")}`;
  return command
    .addOption(listOption("--problems <list>", names.join(", "), oneOf(names), presets.problems))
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

export interface CorpusFlags extends Omit<SystemFlags, "problems"> {
  readonly problems: readonly (ProblemName | corpus.Family | keyof typeof GROUPS)[];
  readonly sizes: readonly corpus.CorpusSize[];
  readonly seeds: readonly number[];
  readonly corpus?: string;
}

const GROUPS = {
  corpus: corpus.FAMILIES,
  "corpus-3d": corpus.SOLID_FAMILIES,
  "corpus-flow": corpus.FLOW_FAMILIES,
  "corpus-kkt": corpus.KKT_FAMILIES,
};

/** As `addSystemFlags`, for a command that also runs on the corpus. */
export function addCorpusFlags(command: Command, presets: Record<keyof SystemFlags, string>): Command {
  function seed(text: string): number {
    if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 0 to 999999999.");
    return Number(text);
  }
  const { CORPUS_SIZES } = corpus;
  const folder = "take the corpus from FAMILY-SIZE in this folder, instead of generating it";
  return addSystemFlags(command, presets, [...problemNames, ...Object.keys(GROUPS), ...corpus.FAMILIES])
    .addOption(listOption("--sizes <list>", `of the corpus: ${CORPUS_SIZES.join(", ")}`, oneOf(CORPUS_SIZES), "small"))
    .addOption(listOption("--seeds <list>", "of the corpus: they vary geometry and coefficients", seed, "0"))
    .addOption(new Option("--corpus <folder>", folder).conflicts("seeds"));
}

/** Likewise refuses a ready-made system that is not there. */
export function requestedSystems(flags: CorpusFlags): (ProblemRequest | corpus.CorpusRequest)[] {
  const names = distinct(flags.problems.flatMap((name) => GROUPS[name as keyof typeof GROUPS] ?? [name]));
  const problems = names.filter((name) => !corpus.isFamily(name)) as string[] as ProblemName[];
  const ofFamily = (problem: corpus.Family, size: corpus.CorpusSize): corpus.CorpusRequest[] => {
    if (flags.corpus === undefined) return flags.seeds.map((seed) => ({ problem, size, seed }));
    const folder = join(flags.corpus, `${problem}-${size}`);
    const absent = corpus.SYSTEM_FILES.find((file) => !existsSync(join(folder, file)));
    if (absent !== undefined) throw new InputError("corpus", `There is no ${join(folder, absent)}.`);
    return [{ problem, size, folder }];
  };
  return [
    ...requestedProblems({ ...flags, problems }),
    ...flags.sizes.flatMap((size) => names.filter(corpus.isFamily).flatMap((family) => ofFamily(family, size))),
  ];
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

export const markdownOption = (): Option => new Option("--markdown", "print the main tables in Markdown");

export const outOption = (name: string): Option =>
  new Option("--out <folder>", "where results go").default(appPath(`results/${name}`), `apps/bench/results/${name}`);
