// Finds the configurations of the peers that are worth a place in the rounds.
import { distinct, groupBy, sortedBy } from "../collections";
import { type PeerRecord, type SystemLabel, unknowns } from "../results/records";
import { applies, type Configuration, configuration, needsOf, PEERS, parsePeer } from "./catalogue";
import { type Conditions, measure, mentionMissing, SCREENING } from "./heat";
import { TIMES, type Time } from "./standings";

/** A configuration this many times slower than its peer's best is out, whatever the noise. */
const HOPELESS = 2;
/** One that is within this factor of the best at a timing can stand for it. */
const AS_GOOD = 1.05;

/** The order in which the times claim a place in the rounds. */
const BY_WEIGHT: readonly Time[] = ["warm", "cold", "update"];

/** The warm time depends least on the machine's cost of page faults. */
const timeOf = ({ warmSeconds, seconds }: PeerRecord): number => warmSeconds ?? seconds ?? Infinity;

const solved = (runs: readonly PeerRecord[]): PeerRecord[] =>
  sortedBy(
    runs.filter(({ status }) => status === "solved"),
    timeOf,
  );

const configurationOf = (run: PeerRecord): Configuration => parsePeer(run.configuration);

/** One run, cut short if it is hopeless against a first solve of `best` seconds. Its times count for nothing else. */
export function tryOut(conditions: Conditions, candidate: Configuration, best: number): Promise<PeerRecord> {
  const timeLimit = Math.min(conditions.timeLimit, HOPELESS * best + 0.5);
  return measure(conditions, candidate, { heat: SCREENING, round: 0, timeLimit }, SCREENING);
}

/** Searches among a peer's configurations, and returns the runs. `yardstick` is the best time of other peers. */
export async function screen(conditions: Conditions, peer: string, yardstick = Infinity): Promise<PeerRecord[]> {
  const runs: PeerRecord[] = [];
  const ranking = (): (readonly string[])[] => solved(runs).map((run) => configurationOf(run).words);
  const usable = (words: readonly string[]): boolean => {
    const candidate = configuration(peer, words);
    if (!applies(candidate, conditions.facts, conditions.cores)) return false;
    const reason = conditions.lacks(needsOf(candidate));
    if (reason !== undefined) mentionMissing(conditions, candidate, reason);
    return reason === undefined;
  };
  async function attempt(words: readonly string[]): Promise<void> {
    const candidate = configuration(peer, words);
    if (runs.some((run) => run.configuration === candidate.name) || !usable(words)) return;
    runs.push(await tryOut(conditions, candidate, Math.min(yardstick, bestColdTime(runs))));
  }
  const { bases, extras, settings = [] } = PEERS[peer];
  for (const words of bases) await attempt(words);
  for (const extra of extras) {
    for (const ranks of [true, false]) {
      // If nothing has solved the system yet, an extra may be what it needs.
      const best = [...ranking(), ...bases].find((words) => words.includes("ranks") === ranks);
      if (best !== undefined) await attempt([...best, extra]);
    }
  }
  const possible = (word: string): boolean => {
    const alone = configuration(peer, [word]);
    return applies(alone, conditions.facts, conditions.cores) && conditions.lacks(needsOf(alone)) === undefined;
  };
  const start = settings.map((list) => list.find(possible) ?? list[0]);
  // The first setting is tried again on what the others have found.
  for (const k of settings.length > 0 ? [...settings.keys(), 0] : []) {
    // Until something has solved the system, the first setting takes its last and safest word.
    const best = ranking()[0] ?? start.with(0, settings[0][settings[0].length - 1]);
    for (const word of settings[k]) await attempt(best.with(k, word));
  }
  return runs;
}

/** The shortest first solve of these runs. */
export const bestColdTime = (runs: readonly PeerRecord[]): number =>
  Math.min(...solved(runs).map(({ seconds }) => seconds ?? Infinity));

/** The fewest runs that have among them the best warm time, the best cold time and the best update. */
function leaders(runs: readonly PeerRecord[], times: readonly Time[]): PeerRecord[] {
  const chosen: PeerRecord[] = [];
  for (const time of times.map((name) => TIMES[name])) {
    const [best] = sortedBy(solved(runs), (run) => run[time] ?? Number.MAX_VALUE);
    const bound = AS_GOOD * (best?.[time] ?? Number.NaN);
    if (bound > 0 && !chosen.some((run) => (run[time] ?? Infinity) <= bound)) chosen.push(best);
  }
  return chosen;
}

/** One peer's leaders, and after them its next best, since one run is a rough guide. */
export function finalists(runs: readonly PeerRecord[], most: number): Configuration[] {
  const close = solved(runs).filter((run, _, [best]) => timeOf(run) <= HOPELESS * timeOf(best));
  return distinct([...leaders(runs, BY_WEIGHT), ...close])
    .slice(0, most)
    .map(configurationOf);
}

/**
 * The leaders among all the given peers in an earlier screening, of this system or else of its problem's system that is
 * nearest in size. None if that screening solved no such system.
 */
export function earlierLeaders(
  screening: readonly PeerRecord[],
  peers: readonly string[],
  { facts, cores, timings, lacks }: Conditions,
): Configuration[] {
  const { label } = facts;
  const akin = (other: SystemLabel): boolean =>
    other.id === label.id || (label.problem !== undefined && other.problem === label.problem);
  const usable = solved(screening).filter(
    (run) =>
      run.heat === SCREENING &&
      run.cores === cores &&
      akin(run.system) &&
      peers.includes(run.peer) &&
      applies(configurationOf(run), facts, cores) &&
      lacks(needsOf(configurationOf(run))) === undefined,
  );
  const distance = ([{ system }]: PeerRecord[]): number =>
    system.id === label.id ? -1 : Math.abs(Math.log(unknowns(system) / unknowns(label)));
  const bySystem = groupBy(usable, ({ system }) => system.id);
  const times = BY_WEIGHT.filter((time) => time === "cold" || (timings?.includes(time) ?? true));
  return leaders(sortedBy(bySystem, distance)[0] ?? [], times).map(configurationOf);
}
