import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeFile } from "@spal/io/node";
import { inTurn } from "../collections";
import { SPAL } from "../peers/catalogue";
import { defaultTolerance, processRunner } from "../peers/run-once";
import { askOnce, type Launch, messageOf } from "../processes/child";
import { launchNode } from "../processes/node";
import type { Python } from "../processes/python";
import type { Journal } from "../results/journal";
import type { AssemblyRecord, ReadingRecord, RunFigures } from "../results/records";
import type { StoredSystem } from "../systems/stored";

export interface ScalingSettings {
  readonly rounds: number;
  readonly timeLimit: number;
  readonly journal: Journal;
  onProgress(message: string): void;
}

const attempt = (launch: Launch, timeLimit: number): Promise<RunFigures> =>
  askOnce<RunFigures>(launch, timeLimit).catch((error) => ({ note: messageOf(error) }));

/** Reads the system's matrix from a Matrix Market file at full precision, in turn with SciPy. */
export async function measureReading(system: StoredSystem, python: Python, settings: ScalingSettings): Promise<void> {
  const { rounds, timeLimit, journal, onProgress } = settings;
  const { label } = system;
  const path = join(system.folder, "K.mtx");
  const missing = python.lacks(["scipy"]);
  for (let round = 0; round < rounds; round++) {
    await journal.measure(["reading", label.id, round, timeLimit, !missing], async (): Promise<ReadingRecord> => {
      onProgress(`${label.name}: round ${round + 1} of ${rounds}`);
      if (!existsSync(path)) await writeFile(path, system.matrix("K"));
      const launches = { ours: launchNode("reading", { path }), scipy: python.launch("reading", { path }) };
      const runs: Record<keyof typeof launches, RunFigures> = { ours: {}, scipy: { note: missing } };
      for (const reader of inTurn(missing ? (["ours"] as const) : (["ours", "scipy"] as const), round)) {
        runs[reader] = await attempt(launches[reader], timeLimit);
      }
      return { kind: "reading", system: label, bytes: statSync(path).size, ...runs };
    });
  }
}

/** Assembles the system and solves it, in turn. */
export async function measureAssembly(system: StoredSystem, cores: number, settings: ScalingSettings): Promise<void> {
  const { rounds, timeLimit, journal, onProgress } = settings;
  const { label } = system;
  const run = processRunner(system);
  for (let round = 0; round < rounds; round++) {
    await journal.measure(["assembly", label.id, round, timeLimit, cores], async (): Promise<AssemblyRecord> => {
      onProgress(`${label.name}: round ${round + 1} of ${rounds}`);
      const assembly = await attempt(launchNode("assembly", label), timeLimit);
      const outcome = await run(SPAL, { tolerance: defaultTolerance(label), cores, timeLimit, timings: [] });
      const solve =
        outcome.status === "solved" ? { seconds: outcome.seconds } : { note: outcome.note ?? outcome.status };
      return { kind: "assembly", system: label, assembly, solve };
    });
  }
}
