import { peerTitle } from "../peers/catalogue";
import { SCREENING } from "../peers/race";
import { type Contest, contestName, type Standing } from "../peers/standings";
import { type PeerRecord, unknowns } from "../results/records";
import {
  count,
  duration,
  exponential,
  figures,
  megabytes,
  percent,
  plural,
  type Table,
  withQuartiles,
  words,
} from "./table";

function timeOrStatus({ status, timeLimit }: PeerRecord, seconds: number | undefined): string {
  if (status === "solved") return duration(seconds);
  return status === "time limit" ? `over ${duration(timeLimit)}` : status;
}

export const outcome = (one: Standing | undefined): string => (one ? timeOrStatus(one.sample, one.seconds) : "");

export function headlineTable(all: readonly Contest[]): Table {
  return {
    title: "The default solve against the fastest peer",
    note: "From the matrix in memory to the tolerance, analysis included, in a new process. The ratio is the median over paired runs, with quartiles; below 1, SPAL is faster.",
    columns: [
      ...words("System"),
      ...figures("Unknowns", "Cores", "Tolerance", "SPAL", "Peer", "SPAL / peer", "SPAL memory", "Peer memory"),
      ...words("Fastest peer"),
    ],
    rows: all.map(({ system, cores, tolerance, ours, peers: [best] }, k) => [
      contestName(all[k]),
      count(unknowns(system)),
      count(cores),
      tolerance.toExponential(),
      outcome(ours),
      outcome(best),
      best ? withQuartiles(best.ratio) : "",
      megabytes(ours?.peakBytes),
      megabytes(best?.peakBytes),
      best?.solved ? best.sample.configuration : "none",
    ]),
  };
}

export function contestTable(contest: Contest): Table {
  const { system, cores, tolerance, ours, peers } = contest;
  return {
    title: `${contestName(contest)}: ${count(unknowns(system))} unknowns to ${tolerance.toExponential()} on ${plural(cores, "core")}`,
    columns: [
      ...words("Solver"),
      ...figures("Time", "SPAL / this", "Memory", "Residual", "Steps", "Further b", "Share", "Warm", "Runs"),
      ...words("Configuration"),
    ],
    rows: [...(ours ? [ours] : []), ...peers].map((one) => [
      peerTitle(one.sample.peer),
      outcome(one),
      withQuartiles(one.ratio),
      megabytes(one.peakBytes),
      exponential(one.residual),
      count(one.iterations),
      duration(one.furtherSeconds),
      percent(one.furtherShare),
      duration(one.warmSeconds),
      one.sample.status === "missing" ? "" : count(one.runs),
      [one !== ours && one.sample.configuration, one.sample.note].filter(Boolean).join(": "),
    ]),
  };
}

export function screeningTable(records: readonly PeerRecord[]): Table {
  return {
    title: "Screening",
    note: "One run of each configuration, cut short at about twice the time of the best so far.",
    columns: [...words("System", "Configuration"), ...figures("Time", "Residual"), ...words("Note")],
    rows: records
      .filter(({ heat }) => heat === SCREENING)
      .map((run) => [
        run.system.name,
        run.configuration,
        timeOrStatus(run, run.seconds),
        exponential(run.residual),
        run.note ?? "",
      ]),
  };
}
