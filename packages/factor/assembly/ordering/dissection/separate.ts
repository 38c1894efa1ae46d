// The multilevel scheme: coarsen, separate the coarsest graph, and refine the separator on the way back, at last by a
// minimum cut.
import { copy, fill, Ints, NONE, release, scratchLeft, scratchTop, take } from "../../symbolic/memory";
import { separateByDistance, separateComponents } from "./breadth-first";
import { coarsen, coarseningWords } from "./coarsen";
import { Level, randomBelow, SECOND, SEPARATOR } from "./level";
import { cutBand, cuttingWords } from "./minimum-cut";
import { refine } from "./refine";

/** A graph of this size is separated directly, from this many seeds. */
const COARSEST = 200;
const SEEDS = 6;
/** A separator by distance is refined if it starts within this factor of the multilevel one. */
const PROMISING: f64 = 1.25;

/** Grows a half from each of a few random vertices, and keeps the best separator. */
function separateDirectly(level: Level, side: Ints): f64 {
  const top = scratchTop();
  const trial = take(level.size);
  let best: f64 = Infinity;
  for (let seed = 0; seed < SEEDS; seed++) {
    fill(trial, level.size, SECOND);
    trial[randomBelow(level.size)] = SEPARATOR;
    const cost = refine(level, trial);
    if (seed > 0 && cost >= best) continue;
    best = cost;
    copy(side, trial, level.size);
  }
  release(top);
  return best;
}

/** Refines a separator of the finest level. */
function finish(level: Level, side: Ints): f64 {
  return cuttingWords(level) <= scratchLeft() >> 2 ? cutBand(level, side) : refine(level, side);
}

function separateByCoarsening(level: Level, side: Ints, isFinest: bool): f64 {
  // The edges of some graphs hardly thin out, and their hierarchy ends where its room does.
  const hasRoom = coarseningWords(level) + usize(level.size) * 16 + 1024 <= scratchLeft() >> 2;
  if (level.size <= COARSEST || !hasRoom) return separateDirectly(level, side);
  const top = scratchTop();
  const coarseOf = take(level.size);
  const coarse = coarsen(level, 1 + level.totalWeight / (COARSEST / 2), coarseOf);
  const coarseSide = take(coarse.size);
  // Few pairs are found in a graph of stars.
  if (coarse.size > level.size - (level.size >> 3)) separateDirectly(coarse, coarseSide);
  else separateByCoarsening(coarse, coarseSide, false);
  for (let v = 0; v < level.size; v++) side[v] = coarseSide[coarseOf[v]];
  release(top);
  return isFinest ? finish(level, side) : refine(level, side);
}

/** Puts each vertex on a side. A graph that cannot be split, such as a clique, becomes all separator. */
export function separate(level: Level, side: Ints): void {
  const farthest = separateComponents(level, side);
  if (farthest === NONE) return;
  const cost = separateByCoarsening(level, side, true);
  const rival = take(level.size);
  if (separateByDistance(level, farthest, rival) < PROMISING * cost && finish(level, rival) < cost) {
    copy(side, rival, level.size);
  } else if (cost === Infinity) {
    fill(side, level.size, SEPARATOR);
  }
}
