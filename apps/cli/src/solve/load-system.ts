import { type BlockFiles, holdsBlocks, readBlocks, readWorkspaceBlocks } from "../files/blocks";
import type { Reader } from "../files/reader";
import { flagOf } from "../flags/values";
import { UsageError } from "../status";
import type { ProgressLine } from "../terminal/progress";
import { readAssembledSystem } from "./assembled-system";
import { readBlockSystem } from "./block-system";
import type { SystemFlags } from "./flags";
import type { System } from "./system";

type Flag = keyof SystemFlags;

/** The three ways to give a system, each with the flags that describe it further. */
const WAYS = {
  assembled: { name: "a whole matrix", flags: ["rhs", "multipliers", "symmetric"] },
  blocks: { name: "blocks", flags: ["C", "f", "g", "rhs", "form", "symmetric"] },
  problem: { name: "--problem", flags: ["level", "nu", "picardSteps"] },
} satisfies Record<string, { name: string; flags: Flag[] }>;

export function checkFlagsFit(way: keyof typeof WAYS, flags: SystemFlags): void {
  const own: Flag[] = WAYS[way].flags;
  for (const other of Object.values(WAYS)) {
    const stray = other.flags.find((flag) => flags[flag] !== undefined && !own.includes(flag));
    if (stray) throw new UsageError(`${flagOf(stray)} goes with ${other.name}, not with ${WAYS[way].name}.`);
  }
  if (flags.rhs !== undefined && (flags.f ?? flags.g) !== undefined) {
    throw new UsageError("Give the right-hand side either stacked, as --rhs, or in parts, as --f and --g.");
  }
}

export function checkOneWay({ file, G, B, problem }: SystemFlags): void {
  const given = [file, G ?? B, problem].filter((way) => way !== undefined).length;
  if (given !== 1) {
    const ways = "a FILE with the whole matrix, blocks by --G and --B, or --problem NAME";
    throw new UsageError(given === 0 ? `Give a system: ${ways}. See spal solve --help.` : `Give only one of: ${ways}.`);
  }
}

export async function openBlockFiles(flags: SystemFlags, reader: Reader): Promise<BlockFiles> {
  const { G, B, C } = flags;
  if (G === undefined || B === undefined) throw new UsageError("Blocks need both --G and --B.");
  checkFlagsFit("blocks", flags);
  return { G: await reader.open(G), B: await reader.open(B), C: C === undefined ? C : await reader.open(C) };
}

export async function loadSystem(flags: SystemFlags, reader: Reader, progress: ProgressLine): Promise<System> {
  const { file: path, C, problem } = flags;
  checkOneWay(flags);
  if (problem !== undefined) {
    checkFlagsFit("problem", flags);
    return (await import("./problem-system")).generateSystem(flags, progress);
  }
  if (path !== undefined) {
    const file = await reader.open(path);
    const inBlocks = holdsBlocks(file);
    checkFlagsFit(inBlocks ? "blocks" : "assembled", flags);
    if (!inBlocks) return readAssembledSystem(reader, file, flags);
    const stored = await (C === undefined
      ? readWorkspaceBlocks(file)
      : readBlocks({ G: file, B: file, C: await reader.open(C) }));
    return readBlockSystem(reader, stored, { G: file, B: file }, flags);
  }
  const files = await openBlockFiles(flags, reader);
  return readBlockSystem(reader, await readBlocks(files), files, flags);
}
