// One run of one entrant, through the journal.
import type { Requirement } from "../processes/python";
import type { Journal } from "../results/journal";
import type { PeerRecord } from "../results/records";
import type { SystemFacts } from "../systems/stored";
import type { Configuration } from "./catalogue";
import type { Runner } from "./run-once";
import { TIMINGS, type Timing } from "./task";

/** What is the same for everyone who runs on a system. */
export interface Conditions {
  readonly facts: SystemFacts;
  readonly tolerance: number;
  readonly cores: number;
  readonly timeLimit: number;
  readonly options?: string;
  /** What to time after the first solve. By default, everything. */
  readonly timings?: readonly Timing[];
  readonly journal: Journal;
  readonly run: Runner;
  lacks(needs: readonly Requirement[]): string | undefined;
  onProgress(message: string): void;
}

export const SCREENING = "screening";

type Turn = Pick<PeerRecord, "heat" | "round" | "timeLimit">;

/** What a choice of timings adds to a key. Nothing for all of them, which is how a key without one is read. */
export const timingsKey = ({ timings = TIMINGS }: Conditions): string[] =>
  timings.length === TIMINGS.length ? [] : [["cold", ...timings].join()];

function describe({ facts, cores, tolerance, options }: Conditions, { peer, name }: Configuration) {
  return { kind: "peers", system: facts.label, peer, configuration: name, cores, tolerance, options } as const;
}

export function measure(
  conditions: Conditions,
  entrant: Configuration,
  turn: Turn,
  stage: string,
): Promise<PeerRecord> {
  const { facts, tolerance, cores, timeLimit, options, journal, timings = TIMINGS } = conditions;
  const key = ["peers", facts.label.id, entrant.name, turn.heat, turn.round, tolerance, cores, timeLimit, options];
  const brief = turn.heat === SCREENING;
  return journal.measure([...key, ...timingsKey(conditions)], async () => {
    conditions.onProgress(`${facts.label.name}: ${stage}, ${entrant.name}`);
    const wanted = timings.filter((timing) => !brief || timing !== "further");
    const settings = { tolerance, cores, options, timeLimit: turn.timeLimit, timings: wanted, brief };
    return { ...describe(conditions, entrant), ...turn, ...(await conditions.run(entrant, settings)) };
  });
}

export function mentionMissing(conditions: Conditions, entrant: Configuration, note: string): void {
  const turn = { heat: SCREENING, round: 0, timeLimit: conditions.timeLimit };
  const record = { ...describe(conditions, entrant), ...turn, status: "missing", note } as const;
  conditions.journal.mention(["peers", record.system.id, entrant.name, record.status], record);
}
