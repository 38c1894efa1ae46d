import { groupBy, sortedBy } from "../collections";
import type { PeerRecord, RunFigures, SystemLabel } from "../results/records";
import { median, pairedRatio, type Spread } from "../statistics";
import { SPAL } from "./catalogue";
import { SCREENING } from "./race";

type Figure = Exclude<keyof RunFigures, "note" | "iterative">;

/** One configuration's runs on one system. The figures are medians, and NaN where nothing was measured. */
export interface Standing extends Record<Figure, number> {
  /** A run that failed, if any did. */
  readonly sample: PeerRecord;
  readonly solved: boolean;
  readonly runs: number;
  /** The largest of the runs. */
  readonly residual: number;
  /** SPAL's time over this one's, paired by round. */
  readonly ratio: Spread;
  /** The time of a further right-hand side over that of the first solve. */
  readonly furtherShare: number;
}

export interface Contest {
  readonly system: SystemLabel;
  readonly cores: number;
  readonly tolerance: number;
  readonly options?: string;
  readonly ours: Standing | undefined;
  /** Each peer at its best, fastest first. */
  readonly peers: readonly Standing[];
}

export const contestName = ({ system, options }: Contest): string =>
  options ? `${system.name} ${options}` : system.name;

/** When no configuration of a peer solved the system, the one that came nearest speaks for it. */
const NEAREST: readonly PeerRecord["status"][] = ["solved", "inaccurate", "time limit", "failed", "missing"];

export function contests(records: readonly PeerRecord[]): Contest[] {
  return groupBy(records, ({ system, cores, tolerance, options }) => [system.id, cores, tolerance, options].join()).map(
    (all) => {
      const ourRuns = all.filter(({ peer }) => peer === SPAL.peer);
      const others = all.filter(({ peer }) => peer !== SPAL.peer);
      const peers = groupBy(others, ({ peer }) => peer).flatMap((runs) => bestOf(runs, ourRuns));
      const { system, cores, tolerance, options } = all[0];
      return {
        system,
        cores,
        tolerance,
        options,
        ours: ourRuns.length > 0 ? standing(ourRuns, []) : undefined,
        peers: sortedBy(peers, (peer) => (peer.solved ? peer.seconds : Number.MAX_VALUE)),
      };
    },
  );
}

function bestOf(runs: readonly PeerRecord[], ourRuns: readonly PeerRecord[]): Standing[] {
  const raced = runs.filter(({ heat }) => heat !== SCREENING);
  const standings = groupBy(raced.length > 0 ? raced : runs, ({ configuration }) => configuration).map((own) =>
    standing(own, ourRuns),
  );
  const solved = standings.filter((one) => one.solved);
  if (solved.length === 0) return sortedBy(standings, ({ sample }) => NEAREST.indexOf(sample.status)).slice(0, 1);
  // The best is the one against which SPAL does worst: ratios, unlike times, can be compared across heats.
  const paired = solved.filter(({ ratio }) => ratio.median > 0);
  const ranked =
    paired.length > 0 ? sortedBy(paired, (one) => -one.ratio.median) : sortedBy(solved, (one) => one.seconds);
  return ranked.slice(0, 1);
}

function standing(runs: readonly PeerRecord[], ourRuns: readonly PeerRecord[]): Standing {
  const failure = runs.find(({ status }) => status !== "solved");
  const values = (figure: Figure | "residual"): number[] => runs.flatMap((run) => run[figure] ?? []);
  const ourSeconds = ({ heat, round }: PeerRecord): number | undefined =>
    ourRuns.find((ours) => ours.heat === heat && ours.round === round && ours.status === "solved")?.seconds;
  return {
    sample: failure ?? runs[0],
    solved: failure === undefined,
    runs: runs.length,
    seconds: median(values("seconds")),
    furtherSeconds: median(values("furtherSeconds")),
    warmSeconds: median(values("warmSeconds")),
    peakBytes: median(values("peakBytes")),
    iterations: median(values("iterations")),
    residual: values("residual").length > 0 ? Math.max(...values("residual")) : Number.NaN,
    ratio: pairedRatio(failure ? [] : runs.map((run) => [ourSeconds(run), run.seconds])),
    furtherShare: pairedRatio(runs.map((run) => [run.furtherSeconds, run.seconds])).median,
  };
}
