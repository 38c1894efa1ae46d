import type { Command } from "commander";
import { askPeer, askSpal } from "../accuracy/answers";
import { specimen } from "../accuracy/specimens";
import { COUNTS, type Count, type Tally, tally } from "../accuracy/tally";
import { toMarkdown, toTerminal } from "../output/text";
import { Python, type Requirement } from "../processes/python";
import { count, figures, words } from "../tables/table";
import { cacheOption, markdownOption, pythonOption, whole } from "./flags";

interface AccuracyFlags {
  readonly count: number;
  readonly first: number;
  readonly python: string;
  readonly cache: string;
  readonly markdown?: boolean;
}

const PEERS: readonly { name: string; peer: "superlu" | "mumps"; needs: Requirement[] }[] = [
  { name: "SuperLU", peer: "superlu", needs: ["scipy"] },
  { name: "MUMPS", peer: "mumps", needs: ["scipy", "petsc", "mumps"] },
];

/** What a peer has no means to report. */
const OURS_ALONE: readonly Count[] = ["understated", "falselyInconsistent", "recognised"];

async function compareAccuracy(flags: AccuracyFlags): Promise<void> {
  const specimens = Array.from({ length: flags.count }, (_, k) => specimen(flags.first + k));
  const tallies = new Map<string, Partial<Tally>>([["SPAL", tally(specimens, specimens.map(askSpal))]]);
  const python = await Python.find(flags.python, flags.cache);
  for (const { name, peer, needs } of PEERS) {
    const lack = python.lacks(needs);
    if (lack !== undefined) console.error(`Skipping ${name}: ${lack}`);
    else tallies.set(name, tally(specimens, await askPeer(peer, specimens, python)));
  }
  const rows = (Object.keys(COUNTS) as Count[]).map((key) => [
    COUNTS[key],
    ...[...tallies].map(([name, counts]) => (name !== "SPAL" && OURS_ALONE.includes(key) ? "" : count(counts[key]))),
  ]);
  const table = {
    title: `${count(flags.count)} hard systems`,
    columns: [...words(""), ...figures(...tallies.keys())],
    rows,
  };
  console.log((flags.markdown ? toMarkdown : toTerminal)(table));
}

export function addAccuracy(program: Command): void {
  program
    .command("accuracy")
    .description("count wrong answers and false verdicts on small hard systems, beside SuperLU and MUMPS")
    .option("--count <systems>", "how many", whole, 10_000)
    .option("--first <seed>", "the seed of the first", whole, 1)
    .addOption(pythonOption())
    .addOption(cacheOption())
    .addOption(markdownOption())
    .action(compareAccuracy);
}
