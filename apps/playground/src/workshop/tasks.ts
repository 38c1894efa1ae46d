// The work, other than solving, that would stall the page. It runs in the page's own worker.
import { writeBytes } from "@spal/io";
import { generateProblem, type Problem, type ProblemName } from "@spal/problems";
import { findSplit } from "@spal/solvers";
import { type Picture, pictureOf } from "../flow/picture";
import { count } from "../view/format";
import { type Pattern, patternOf } from "./pattern";
import { type FileSource, readFiles } from "./read-files";

export type Source = { name: ProblemName; level: number; viscosity: number } | FileSource;

export interface Loaded {
  /** The fields of a system. Its matrices reach the page as plain objects. */
  readonly system: object;
  readonly description: string;
  /** Of a matrix from a file. */
  readonly pattern?: Pattern;
}

/** The latest problem, which knows how to read a solution. */
let problem: Problem | undefined;

const sizes = (n: number, m: number, entries: number): string =>
  `${count(n)} primal unknowns, ${count(m)} multipliers and ${count(entries)} entries`;

async function load(source: Source, report: (stage: string) => void): Promise<Loaded> {
  problem = undefined;
  if ("matrix" in source) {
    report(`Reading ${source.matrix.name}`);
    const { K, b, notes } = await readFiles(source);
    const split = findSplit({ K });
    const size = sizes(split.primal.length, split.multipliers.length, K.entries);
    const description = `${source.matrix.name}: ${size}. ${notes.join(" ")}`;
    return { system: { K, b }, description, pattern: patternOf(K, split) };
  }
  const { name, ...options } = source;
  problem = generateProblem(name, { ...options, onProgress: ({ description }) => report(description) });
  const { G, B, f, g } = problem;
  const size = sizes(B.rows, B.columns, G.entries + 2 * B.entries);
  return { system: { G, B, f, g }, description: `${name}, level ${source.level}, ν = ${source.viscosity}: ${size}.` };
}

export const tasks = {
  load,
  picture: (solution: { x: Float64Array; y: Float64Array }): Picture | undefined =>
    problem && pictureOf(problem.fields(solution)),
  encode: ({ name, z }: { name: string; z: Float64Array }): Promise<Uint8Array> => writeBytes(name, z),
};

export type Tasks = typeof tasks;
