import { distinct } from "../collections";
import { peerTitle, VARIANTS } from "../peers/catalogue";
import { SCREENING } from "../peers/heat";
import { meanRatio, setName } from "../peers/series";
import {
  bestAt,
  type Contest,
  contestName,
  fastestPeer,
  memoryRatio,
  ratioAt,
  type Standing,
  TIMES,
  type Time,
} from "../peers/standings";
import { type PeerRecord, unknowns } from "../results/records";
import {
  count,
  duration,
  exponential,
  figures,
  megabytes,
  percent,
  plural,
  ratio,
  type Table,
  withQuartiles,
  words,
} from "./table";

function timeOrStatus({ status, timeLimit }: PeerRecord, seconds: number | undefined): string {
  if (status === "solved") return duration(seconds);
  return status === "time limit" ? `over ${duration(timeLimit)}` : status;
}

export const outcome = (one: Standing | undefined): string => (one ? timeOrStatus(one.sample, one.seconds) : "");

const ratioOrFailure = (value: number): string => (value === Infinity ? "failed" : ratio(value));

/** SPAL's figure, the best peer's, and their ratio. */
function timeCells(time: Time, contest: Contest): string[] {
  const { ours, peers, rivals } = contest;
  const best = bestAt(time, rivals);
  const value = ratioAt(time, contest);
  if (time === "cold") return [outcome(ours), outcome(best ?? peers[0]), ratio(value)];
  const failed = ours?.solved && ours.failures[time] !== undefined;
  return [
    failed ? "failed" : duration(ours?.solved ? ours[TIMES[time]] : undefined),
    duration(best?.[TIMES[time]]),
    ratio(value),
  ];
}

/** For one of the `series`. */
export function headlineTable(all: readonly Contest[]): Table {
  const [{ variant, cores, tolerance }] = all;
  const times = Object.keys(TIMES) as Time[];
  const rows = all.map((contest) => [
    contestName(contest),
    count(unknowns(contest.system)),
    ...times.flatMap((time) => timeCells(time, contest)),
    ...[contest.ours?.peakBytes, fastestPeer(contest)?.peakBytes].map(megabytes),
    ratio(memoryRatio(contest)),
    fastestPeer(contest)?.sample.configuration ?? "none",
  ]);
  const means = [...times.map((time) => (one: Contest) => ratioAt(time, one)), memoryRatio].flatMap((ratioOf) => {
    const measured = all.some((contest) => Number.isFinite(ratioOf(contest)));
    return ["", "", measured ? ratioOrFailure(meanRatio(all, ratioOf)) : ""];
  });
  return {
    title: `${VARIANTS[variant]} on ${setName(all[0])}, to ${tolerance.toExponential()} on ${plural(cores, "core")}`,
    note: "Cold is the first solve of a process and warm a later one, both with the analysis. An update is a solve with new values. Each time is set against the peer that is best at it, and memory against the fastest. A ratio is the median over paired runs; below 1, SPAL is ahead.",
    columns: [
      ...words("System"),
      ...figures("Unknowns", ...["Cold", "Warm", "Update", "Memory"].flatMap((title) => [title, "Peer", "Ratio"])),
      ...words("Fastest peer"),
    ],
    rows: all.length > 1 ? [...rows, ["Geometric mean", "", ...means, ""]] : rows,
  };
}

function remarks(note: string | undefined, failures: PeerRecord["failures"] = {}): string {
  const lost = Object.entries(failures).map(([timing, reason]) => `no ${timing} time (${reason})`);
  return [note, ...lost].filter(Boolean).join("; ");
}

export function contestTable(contest: Contest): Table {
  const { system, cores, tolerance, variant, ours, peers, rivals } = contest;
  const raced = rivals.filter(({ sample }) => sample.heat !== SCREENING);
  return {
    title: `${contestName(contest)}${variant === "default" ? "" : ` (${variant})`}: ${count(unknowns(system))} unknowns to ${tolerance.toExponential()} on ${plural(cores, "core")}`,
    columns: [
      ...words("Solver"),
      ...figures(...["Cold", "Warm", "Update"].flatMap((time) => [time, "SPAL / this"])),
      ...figures("Memory", "Residual", "Steps", "Further b", "Share", "Runs"),
      ...words("Configuration"),
    ],
    rows: distinct([...(ours ? [ours] : []), ...peers, ...raced]).map((one) => [
      peerTitle(one.sample.peer),
      outcome(one),
      withQuartiles(one.ratios.cold),
      ...(["warm", "update"] as const).flatMap((time) => [duration(one[TIMES[time]]), withQuartiles(one.ratios[time])]),
      megabytes(one.peakBytes),
      exponential(one.residual),
      count(one.iterations),
      duration(one.furtherSeconds),
      percent(one.furtherShare),
      one.sample.status === "missing" ? "" : count(one.runs),
      [one !== ours && one.sample.configuration, remarks(one.sample.note, one.failures)].filter(Boolean).join(": "),
    ]),
  };
}

export function screeningTable(records: readonly PeerRecord[]): Table {
  return {
    title: "Screening",
    note: "One run of each configuration, cut short at about twice the time of the best so far.",
    columns: [
      ...words("System", "Configuration"),
      ...figures("Cold", "Warm", "Update", "Memory", "Residual"),
      ...words("Note"),
    ],
    rows: records
      .filter(({ heat }) => heat === SCREENING)
      .map((run) => [
        run.system.name,
        run.configuration,
        timeOrStatus(run, run.seconds),
        ...[run.warmSeconds, run.updateSeconds].map(duration),
        megabytes(run.peakBytes),
        exponential(run.residual),
        remarks(run.note, run.failures),
      ]),
  };
}

/** For the systems that were screened and not raced. */
export function leadersTable(contests: readonly Contest[]): Table {
  const times = Object.keys(TIMES) as Time[];
  return {
    title: "The best peers of the screening",
    columns: [...words("System"), ...["Cold", "Warm", "Update"].flatMap((time) => [...figures(time), ...words("By")])],
    rows: contests
      .filter(({ ours }) => ours === undefined)
      .map(({ system, rivals }) => [
        system.name,
        ...times.flatMap((time) => {
          const best = bestAt(time, rivals);
          return [duration(best?.[TIMES[time]]), best?.sample.configuration ?? (time === "cold" ? "none" : "")];
        }),
      ]),
  };
}
