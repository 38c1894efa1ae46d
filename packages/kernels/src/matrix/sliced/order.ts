import type { Schedule } from "../../runtime/control";
import { BLOCK } from "../../vector/vector";

/** A matrix this small stays in cache in any order, and the plain one is a little faster. */
const CACHED_ENTRIES = 300_000;
/** The entries of one turn: long runs suit the prefetcher, but shared values must stay in a core's own cache. */
const TURN_ENTRIES = 64_000;
const LONGEST_TURN = 16;
/** Each of several threads needs this many turns, to share them out evenly. */
const LEAST_TURNS = 16;
/** The share of the entries that must be shared before the ways of a repeated block are worth interleaving. */
const WORTH_INTERLEAVING = 0.1;

interface Outline {
  readonly size: number;
  readonly entries: number;
  /** Entries that have the values of those `period` rows before them. */
  readonly shared: number;
  readonly period: number;
}

/** The order for a product, in which shared values are still in cache when they are needed again. */
export function orderOfBlocks({ size, entries, shared, period }: Outline, threads: number): Schedule | undefined {
  if (entries <= CACHED_ENTRIES) return undefined;
  const blocks = size / BLOCK;
  const even = threads > 1 ? blocks / (LEAST_TURNS * threads) : Infinity;
  const grain = Math.max(Math.floor(Math.min((TURN_ENTRIES * blocks) / entries, even, LONGEST_TURN)), 1);
  if (shared <= WORTH_INTERLEAVING * entries) return { ways: 0, distance: 0, grain };
  const ways = Math.floor(size / period);
  // Rounding up may keep the ways better in step, where there is room for it.
  const nearest = grain * Math.round(period / BLOCK / grain);
  return { ways, distance: ways * nearest <= blocks ? nearest : nearest - grain, grain };
}
