import { promises as fs } from "node:fs";
import { dirname, join } from "node:path";
import { checkWritable, writeFile } from "@spal/io/node";
import type { Problem } from "@spal/problems";
import { assemble, stack } from "../files/blocks";
import { refuseFile } from "../files/reader";
import { atPath, checkDestination, statusOf, uninterrupted, writeTogether } from "../files/writing";
import { UsageError } from "../status";
import { Page } from "../terminal/page";
import type { Terminal } from "../terminal/terminal";
import type { GenerateFlags } from "./flags";
import { describeProblem, makeProblem, PROBLEM_EQUATION } from "./problem";

const WORKSPACE = /\.mat(\.gz)?$/i;
/** Names that were surely not meant for a folder. */
const OTHER_FILE = /\.(mtx|mm|npy|npz|txt|dat|csv|tsv|vtu|gz)$/i;

const filesIn = (folder: string): string[] => [join(folder, "K.mtx"), join(folder, "rhs.mtx")];

/** The folder is made only when there is something to put in it, so a missing one is judged by its nearest ancestor. */
async function checkFolder(folder: string): Promise<void> {
  const status = await statusOf(folder);
  if (status?.isDirectory()) {
    for (const file of filesIn(folder)) await checkDestination(file);
    return;
  }
  if (OTHER_FILE.test(folder)) throw new UsageError(`--out must be a folder or a .mat file, but is ${folder}.`);
  if (status !== undefined) refuseFile(folder, "It is a file, not a folder.");
  let outermost = folder;
  while (dirname(outermost) !== outermost && !(await statusOf(dirname(outermost)))) outermost = dirname(outermost);
  await checkDestination(outermost);
}

async function writeFolder(folder: string, { G, B, f, g }: Problem): Promise<void> {
  const [matrixPath, rightHandSidePath] = filesIn(folder);
  await atPath(folder, () => fs.mkdir(folder, { recursive: true }));
  await writeTogether({
    [matrixPath]: (path) => writeFile(path, assemble({ G, B, form: "skew" })),
    [rightHandSidePath]: (path) => writeFile(path, stack(f, g)),
  });
}

export async function generateCommand(flags: GenerateFlags, terminal: Terminal): Promise<void> {
  const { out } = flags;
  const isWorkspace = WORKSPACE.test(out);
  await (isWorkspace ? checkWritable(out) : checkFolder(out));
  const problem = makeProblem(flags, terminal.progress);
  const { G, B, f, g } = problem;
  terminal.progress.show(`Writing ${out}`);
  await uninterrupted(() => (isWorkspace ? writeFile(out, { G, B, f, g }) : writeFolder(out, problem)));
  const written = isWorkspace ? `${out} (G, B, f, g)` : `${filesIn(out).join(" and ")}, multipliers last`;
  new Page(terminal)
    .heading(PROBLEM_EQUATION)
    .table([...describeProblem(flags, problem), ["written", written]])
    .print();
}
