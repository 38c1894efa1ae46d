// Finds the nodes of a vector field among the primal unknowns, so that the partition keeps the components of a node
// together. The components lie one after another or interleaved. Those of one node have the same nodes for neighbours,
// and often a multiplier in common, which a sample of the rows is asked for.
import { sampledRow } from "@spal/solvers/engine";
import { Ownership } from "../rows/ownership";
import { countBelow, distinct, indicesWhere, pickRows, type Rows, renameColumns } from "../rows/rows";
import { Scatter } from "../rows/scatter";
import { type GivenMatrix, isCoupled } from "./given-matrix";

/** Rows that are asked, on all ranks together, and the least on each. */
const [SAMPLES, LEAST_SAMPLES] = [400, 16];
/** The share of their neighbours that two components must have in common, on average. Entries may cancel by chance. */
const LEAST_AGREEMENT = 0.85;
/** The share of such pairs that must have a multiplier in common. On a regular grid, most entries of B cancel. */
const LEAST_SHARING = 0.05;

/** Counting the primal unknowns alone, component c of node k is the unknown k·nodeStride + c·componentStride. */
interface Numbering {
  readonly components: number;
  readonly nodeStride: number;
  readonly componentStride: number;
}

export interface Nodes {
  /** How many unknowns each has: 1 if no vector field is found. */
  readonly components: number;
  /** For each own primal unknown, its place when all are interleaved by node. */
  readonly place: Int32Array;
  /** For each own primal unknown, the value that the first component of its node has. */
  fromFirstComponent(own: ArrayLike<number>): Int32Array;
}

const componentOf = (p: number, { components, componentStride }: Numbering): number =>
  Math.floor(p / componentStride) % components;

const nodeOf = (p: number, numbering: Numbering): number =>
  (p - componentOf(p, numbering) * numbering.componentStride) / numbering.nodeStride;

/** Row r of rows whose primal columns count from 0 and whose multipliers are negative. */
function neighbours({ rowStart, column, value }: Rows, r: number, numbering: Numbering) {
  const [nodes, multipliers] = [new Set<number>(), new Set<number>()];
  for (let k = rowStart[r]; k < rowStart[r + 1]; k++) {
    if (value[k] === 0) continue;
    if (column[k] < 0) multipliers.add(column[k]);
    else nodes.add(nodeOf(column[k], numbering));
  }
  return { nodes, multipliers };
}

const inCommon = (own: Set<number>, other: Set<number>): number => [...own].filter((j) => other.has(j)).length;

/** With `mayMove`, the components of a node may be far apart. Otherwise only interleaved ones are looked for. */
export function findNodes(given: GivenMatrix, isMultiplier: Float64Array, mayMove: boolean): Nodes {
  const { K } = given;
  const { local } = K;
  const { communicator } = K.ownership;
  const primal = indicesWhere(local.rows, (i) => !isMultiplier[i]);
  const ownership = new Ownership(communicator, primal.length);
  const { first, count, total } = ownership;
  const ownNames = new Int32Array(local.rows).map((_, i) => -1 - K.globalIndex(i));
  for (let p = 0; p < count; p++) ownNames[primal[p]] = first + p;
  const names = K.withGhosts(ownNames);
  const rowsOf = (own: Int32Array): Rows =>
    renameColumns(
      pickRows(
        local,
        own.map((p) => primal[p]),
      ),
      names,
    );

  const wanted = Math.min(Math.max(Math.ceil((SAMPLES * count) / total), LEAST_SAMPLES), count) || 0;
  const spread = new Int32Array(wanted).map((_, k) => sampledRow(k, count));
  const sample = spread.filter((p) => isCoupled(given, primal[p]));
  const sampled = rowsOf(sample);

  function score(numbering: Numbering): number {
    const { components, componentStride } = numbering;
    const siblings = sample.map((p) => {
      const component = componentOf(first + p, numbering);
      return first + p + (((component + 1) % components) - component) * componentStride;
    });
    const scatter = new Scatter(ownership, distinct(siblings.slice()));
    const fetched = scatter.rows(rowsOf(scatter.served.values));
    let [agreed, constrained, sharing] = [0, 0, 0];
    siblings.forEach((sibling, r) => {
      const own = neighbours(sampled, r, numbering);
      const other = neighbours(fetched, countBelow(scatter.wanted.values, sibling), numbering);
      agreed += inCommon(own.nodes, other.nodes) / Math.max(own.nodes.size, other.nodes.size, 1);
      constrained += Number(own.multipliers.size > 0 && other.multipliers.size > 0);
      sharing += Number(inCommon(own.multipliers, other.multipliers) > 0);
    });
    const [agreement, asked, near] = communicator.sum([agreed, sample.length, sharing - LEAST_SHARING * constrained]);
    return near >= 0 ? agreement / asked : 0;
  }

  const candidates = [4, 3, 2]
    .filter((components) => total > 0 && total % components === 0)
    .flatMap((components): Numbering[] => [
      { components, nodeStride: components, componentStride: 1 },
      ...(mayMove ? [{ components, nodeStride: 1, componentStride: total / components }] : []),
    ]);
  const scores = candidates.map(score);
  const best = Math.max(LEAST_AGREEMENT, ...scores.filter(Number.isFinite));
  const found = candidates[scores.indexOf(best)] ?? { components: 1, nodeStride: 1, componentStride: 1 };

  const ordinals = primal.map((_, p) => first + p);
  const leaders = ordinals.map((p) => nodeOf(p, found) * found.nodeStride);
  return {
    components: found.components,
    place: ordinals.map((p) => nodeOf(p, found) * found.components + componentOf(p, found)),
    fromFirstComponent(own) {
      const scatter = new Scatter(ownership, distinct(leaders.filter((leader) => !ownership.owns(leader))));
      const values = scatter.entries(own);
      return leaders.map((leader) =>
        ownership.owns(leader) ? own[leader - first] : values[countBelow(scatter.wanted.values, leader)],
      );
    },
  };
}
