import { groupBy, inTurn } from "../collections";
import { digest } from "../files";
import type { PeerRecord } from "../results/records";
import { applies, type Configuration, isOpen, needsOf, spalAs, type Variant } from "./catalogue";
import { type Conditions, measure, mentionMissing, timingsKey } from "./heat";
import { bestColdTime, earlierLeaders, finalists, screen, tryOut } from "./screening";

export interface Race extends Conditions {
  /** As `parsePeer` gives them. One without words is screened. */
  readonly peers: readonly Configuration[];
  /** How SPAL enters. By default, as the default solve alone. */
  readonly variants?: readonly Variant[];
  readonly rounds: number;
  /** How many configurations of a screened peer may go on to the rounds. */
  readonly finalists: number;
  /** The runs of an earlier screening, whose leaders take the place of the peers that would be screened. */
  readonly screening?: readonly PeerRecord[];
}

/** Races SPAL against the peers on one system, in rounds in which each runs once. */
export async function race(settings: Race): Promise<void> {
  const ours = (settings.variants ?? ["default"]).map(spalAs);
  const field = groupBy([...ours, ...(await entrants(settings))], ({ name }) => name).map(([first]) => first);
  const heat = digest([...field.map(({ name }) => `${name} `), ...timingsKey(settings)]);
  const { rounds, timeLimit } = settings;
  const retired = new Set<Configuration>();
  for (let round = 0; round < rounds; round++) {
    for (const entrant of inTurn(field, round).filter((one) => !retired.has(one))) {
      const { status } = await measure(
        settings,
        entrant,
        { heat, round, timeLimit },
        `round ${round + 1} of ${rounds}`,
      );
      if (status !== "solved") retired.add(entrant);
    }
  }
}

/** Screens every peer, each against the best of those before it, and races none. */
export async function screenAll(conditions: Conditions, peers: readonly Configuration[]): Promise<void> {
  const runs: PeerRecord[] = [];
  for (const wish of peers.filter((one) => canRun(conditions, one))) {
    const best = bestColdTime(runs);
    runs.push(...(isOpen(wish) ? await screen(conditions, wish.peer, best) : [await tryOut(conditions, wish, best)]));
  }
}

async function entrants(settings: Race): Promise<Configuration[]> {
  const whole = settings.peers.filter(({ words }) => words.length === 0).map(({ peer }) => peer);
  const chosen = earlierLeaders(settings.screening ?? [], whole, settings).slice(0, settings.finalists);
  const wishes = chosen.length > 0 ? settings.peers.filter(({ words }) => words.length > 0) : settings.peers;
  for (const wish of wishes.filter((one) => canRun(settings, one))) {
    chosen.push(...(isOpen(wish) ? finalists(await screen(settings, wish.peer), settings.finalists) : [wish]));
  }
  return chosen;
}

/** One that cannot is mentioned in the results, with the reason. */
function canRun(conditions: Conditions, wish: Configuration): boolean {
  const suits = isOpen(wish) || applies(wish, conditions.facts, conditions.cores);
  const reason =
    conditions.lacks(needsOf(wish)) ?? (suits ? undefined : "does not apply to this system on these cores");
  if (reason !== undefined) mentionMissing(conditions, wish, reason);
  return reason === undefined;
}
