import { groupBy, sortedBy } from "../collections";
import type { PeerRecord, SystemLabel } from "../results/records";
import { median, pairedRatio, type Spread } from "../statistics";
import { SPAL, type Variant, variantOf } from "./catalogue";
import { SCREENING } from "./heat";

/** The times by which a race is judged, and the figure that holds each. */
export const TIMES = { cold: "seconds", warm: "warmSeconds", update: "updateSeconds" } as const;

export type Time = keyof typeof TIMES;

const FIGURES = [
  ...Object.values(TIMES),
  ...(["furtherSeconds", "peakBytes", "iterations", "factorBytes", "factorOperations"] as const),
];

type Figure = (typeof FIGURES)[number];

/** One configuration's runs on one system. The figures are medians, and NaN where nothing was measured. */
export interface Standing extends Record<Figure, number> {
  /** A run that failed, if any did. */
  readonly sample: PeerRecord;
  readonly solved: boolean;
  readonly runs: number;
  /** The largest of the runs. */
  readonly residual: number;
  /** Why a later timing failed, in any run. */
  readonly failures: NonNullable<PeerRecord["failures"]>;
  /** SPAL's cold time over this one's, paired by round. */
  readonly ratio: Spread;
  /** The same for each of the times. */
  readonly ratios: Readonly<Record<Time, Spread>>;
  /** The time of a further right-hand side over that of the first solve. */
  readonly furtherShare: number;
}

/** One variant of SPAL against the peers on one system. */
export interface Contest {
  readonly system: SystemLabel;
  readonly cores: number;
  readonly tolerance: number;
  readonly options?: string;
  readonly variant: Variant;
  readonly ours: Standing | undefined;
  /** Each peer at its best, fastest first. */
  readonly peers: readonly Standing[];
  /** Every configuration of every peer that solved the system. */
  readonly rivals: readonly Standing[];
}

export const contestName = ({ system, options }: Contest): string =>
  options ? `${system.name} ${options}` : system.name;

/** What the contests of the variants in one race have in common. */
export const raceKey = ({ system, cores, tolerance, options }: PeerRecord | Contest): string =>
  [system.id, cores, tolerance, options].join();

/** When no configuration of a peer solved the system, the one that came nearest speaks for it. */
const NEAREST: readonly PeerRecord["status"][] = ["solved", "inaccurate", "time limit", "failed", "missing"];

const byConfiguration = (runs: readonly PeerRecord[]): PeerRecord[][] => groupBy(runs, (run) => run.configuration);

export function contests(records: readonly PeerRecord[]): Contest[] {
  return groupBy(records, raceKey).flatMap((all) => {
    const variants = byConfiguration(all.filter(({ peer }) => peer === SPAL.peer));
    const others = all.filter(({ peer }) => peer !== SPAL.peer);
    return (variants.length > 0 ? variants : [[]]).map((ourRuns) => {
      const byPeer = groupBy(others, ({ peer }) => peer).map((runs) => standings(runs, ourRuns));
      const { system, cores, tolerance, options } = all[0];
      return {
        ...{ system, cores, tolerance, options },
        variant: variantOf(ourRuns[0]?.configuration ?? SPAL.name),
        ours: ourRuns.length > 0 ? standing(ourRuns, []) : undefined,
        peers: sortedBy(byPeer.map(speaker), (peer) => (peer.solved ? peer.seconds : Number.MAX_VALUE)),
        rivals: byPeer.flat().filter(({ solved }) => solved),
      };
    });
  });
}

/** The best is the one against which SPAL does worst: ratios, unlike times, can be compared across heats. */
export function bestAt(time: Time, rivals: readonly Standing[]): Standing | undefined {
  const timed = rivals.filter((one) => one[TIMES[time]] > 0);
  const paired = timed.filter(({ ratios }) => ratios[time].median > 0);
  if (paired.length > 0) return sortedBy(paired, ({ ratios }) => -ratios[time].median)[0];
  return sortedBy(timed, (one) => one[TIMES[time]])[0];
}

/** The peer that a contest is summed up by: the fastest warm, where that was timed. */
export const fastestPeer = ({ rivals }: Contest): Standing | undefined =>
  bestAt("warm", rivals) ?? bestAt("cold", rivals);

/** SPAL's time over that of the best of the rivals. It is infinite where SPAL failed, and NaN where not measured. */
export function ratioAt(time: Time, { ours, rivals }: Pick<Contest, "ours" | "rivals">): number {
  if (ours === undefined) return Number.NaN;
  if (!ours.solved || (time !== "cold" && ours.failures[time] !== undefined)) return Infinity;
  return bestAt(time, rivals)?.ratios[time].median ?? Number.NaN;
}

/** SPAL's peak memory over that of the fastest peer, likewise. */
export function memoryRatio(contest: Contest): number {
  if (contest.ours?.solved === false) return Infinity;
  return (contest.ours?.peakBytes ?? Number.NaN) / (fastestPeer(contest)?.peakBytes ?? Number.NaN);
}

/** Of one peer's configurations. Once any has raced, the screening no longer counts. */
function standings(runs: readonly PeerRecord[], ourRuns: readonly PeerRecord[]): Standing[] {
  const raced = runs.filter(({ heat }) => heat !== SCREENING);
  return byConfiguration(raced.length > 0 ? raced : runs).map((own) => standing(own, ourRuns));
}

function speaker(all: readonly Standing[]): Standing {
  const solved = all.filter((one) => one.solved);
  return bestAt("cold", solved) ?? sortedBy(all, ({ sample }) => NEAREST.indexOf(sample.status))[0];
}

function standing(runs: readonly PeerRecord[], ourRuns: readonly PeerRecord[]): Standing {
  const failure = runs.find(({ status }) => status !== "solved");
  const values = (figure: Figure | "residual"): number[] => runs.flatMap((run) => run[figure] ?? []);
  const partner = ({ heat, round }: PeerRecord): PeerRecord | undefined =>
    ourRuns.find((ours) => ours.heat === heat && ours.round === round && ours.status === "solved");
  const ratioOf = (time: Time): Spread =>
    pairedRatio(failure ? [] : runs.map((run) => [partner(run)?.[TIMES[time]], run[TIMES[time]]]));
  const ratios = { cold: ratioOf("cold"), warm: ratioOf("warm"), update: ratioOf("update") };
  return {
    ...(Object.fromEntries(FIGURES.map((figure) => [figure, median(values(figure))])) as Record<Figure, number>),
    sample: failure ?? runs[0],
    solved: failure === undefined,
    runs: runs.length,
    residual: values("residual").length > 0 ? Math.max(...values("residual")) : Number.NaN,
    failures: Object.assign({}, ...runs.map(({ failures }) => failures)),
    ratio: ratios.cold,
    ratios,
    furtherShare: pairedRatio(runs.map((run) => [run.furtherSeconds, run.seconds])).median,
  };
}
