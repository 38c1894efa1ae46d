import { groupBy, inTurn, sortedBy } from "../collections";
import { digest } from "../files";
import type { Requirement } from "../processes/python";
import type { Journal } from "../results/journal";
import type { PeerRecord } from "../results/records";
import type { SystemFacts } from "../systems/stored";
import { applies, type Configuration, configuration, needsOf, PEERS, SPAL } from "./catalogue";
import type { Runner } from "./run-once";

export interface Race {
  readonly facts: SystemFacts;
  /** As `parsePeer` gives them. One without words is screened. */
  readonly peers: readonly Configuration[];
  readonly rounds: number;
  /** How many configurations of a screened peer may go on to the rounds. */
  readonly finalists: number;
  readonly tolerance: number;
  readonly cores: number;
  readonly timeLimit: number;
  readonly options?: string;
  readonly journal: Journal;
  readonly run: Runner;
  lacks(needs: readonly Requirement[]): string | undefined;
  onProgress(message: string): void;
}

export const SCREENING = "screening";

/** A configuration this many times slower than its peer's best is out, whatever the noise. */
const HOPELESS = 2;

/** Races SPAL against the peers on one system, in rounds in which each runs once. */
export async function race(settings: Race): Promise<void> {
  const entrants: Configuration[] = [];
  for (const wish of settings.peers) {
    const screened = wish.words.length === 0 && PEERS[wish.peer].bases.length > 1;
    const reason = settings.lacks(needsOf(wish));
    if (reason !== undefined) mention(settings, wish, "missing", reason);
    else if (screened) entrants.push(...(await screen(settings, wish.peer)));
    else if (applies(wish, settings.facts, settings.cores)) entrants.push(wish);
    else mention(settings, wish, "missing", "does not apply to this system on these cores");
  }
  const field = groupBy([SPAL, ...entrants], ({ name }) => name).map(([first]) => first);
  const heat = digest(field.map(({ name }) => `${name} `));
  const retired = new Set<Configuration>();
  for (let round = 0; round < settings.rounds; round++) {
    for (const entrant of inTurn(field, round).filter((one) => !retired.has(one))) {
      const { status } = await measure(settings, entrant, { heat, round, timeLimit: settings.timeLimit });
      if (status !== "solved") retired.add(entrant);
    }
  }
}

/** Runs each configuration once, and returns the fastest few. Their times here count for nothing else. */
async function screen(settings: Race, peer: string): Promise<Configuration[]> {
  const solved: { candidate: Configuration; seconds: number }[] = [];
  const ranking = (): typeof solved => sortedBy(solved, ({ seconds }) => seconds);
  const attempt = async (words: readonly string[]): Promise<void> => {
    const candidate = configuration(peer, words);
    if (!applies(candidate, settings.facts, settings.cores)) return;
    const reason = settings.lacks(needsOf(candidate));
    if (reason !== undefined) return mention(settings, candidate, "missing", reason);
    const timeLimit = Math.min(settings.timeLimit, HOPELESS * (ranking()[0]?.seconds ?? Infinity) + 0.5);
    const { status, seconds } = await measure(settings, candidate, { heat: SCREENING, round: 0, timeLimit });
    if (status === "solved" && seconds !== undefined) solved.push({ candidate, seconds });
  };
  const { bases, extras } = PEERS[peer];
  for (const words of bases) await attempt(words);
  for (const extra of extras) {
    for (const ranks of [true, false]) {
      // If nothing has solved the system yet, an extra may be what it needs.
      const ranked = [...ranking().map(({ candidate }) => candidate.words), ...bases];
      const best = ranked.find((words) => words.includes("ranks") === ranks);
      if (best !== undefined) await attempt([...best, extra]);
    }
  }
  return ranking()
    .filter(({ seconds }, _, [best]) => seconds <= HOPELESS * best.seconds)
    .slice(0, settings.finalists)
    .map(({ candidate }) => candidate);
}

function describe({ facts, cores, tolerance, options }: Race, { peer, name }: Configuration) {
  return { kind: "peers", system: facts.label, peer, configuration: name, cores, tolerance, options } as const;
}

function measure(
  settings: Race,
  entrant: Configuration,
  turn: Pick<PeerRecord, "heat" | "round" | "timeLimit">,
): Promise<PeerRecord> {
  const { facts, tolerance, cores, options, journal } = settings;
  const key = [
    "peers",
    facts.label.id,
    entrant.name,
    turn.heat,
    turn.round,
    tolerance,
    cores,
    settings.timeLimit,
    options,
  ];
  const screening = turn.heat === SCREENING;
  return journal.measure(key, async () => {
    const stage = screening ? SCREENING : `round ${turn.round + 1} of ${settings.rounds}`;
    settings.onProgress(`${facts.label.name}: ${stage}, ${entrant.name}`);
    const outcome = await settings.run(entrant, { tolerance, cores, options, timeLimit: turn.timeLimit, screening });
    return { ...describe(settings, entrant), ...turn, ...outcome };
  });
}

function mention(settings: Race, entrant: Configuration, status: PeerRecord["status"], note: string): void {
  const turn = { heat: SCREENING, round: 0, timeLimit: settings.timeLimit };
  const record = { ...describe(settings, entrant), ...turn, status, note };
  settings.journal.mention(["peers", record.system.id, entrant.name, status], record);
}
