import { SaddleSystem } from "@spal/core";
import { CsrMatrix, check, InputError, type Peers } from "@spal/kernels";
import { readMultipliers } from "@spal/solvers/engine";
import { BlockDistribution } from "../multigrid/distribution";
import { ExtendedMatrix } from "../multigrid/extended-matrix";
import { partition } from "../partition/partition";
import { Ownership } from "../rows/ownership";
import { indicesWhere, pick } from "../rows/rows";
import { detectMultipliers } from "../split/detect";
import { type GivenMatrix, surveyMatrix } from "../split/given-matrix";
import { findNodes, type Nodes } from "../split/nodes";
import { rowSigns } from "../split/signs";
import type { Communicator } from "../world/communicator";
import { together } from "../world/together";
import { RowDistribution } from "./distribution";
import type { DistributedMatrix, DistributedResult, Part } from "./input";
import type { Configuration } from "./options";
import { MULTIPLIER, Redistribution } from "./redistribution";

/** A rank's part of the caller's matrix, in the form that the methods work on. */
export interface LocalSystem {
  readonly distribution: RowDistribution | BlockDistribution;
  readonly system: SaddleSystem;
  readonly redistribution: Redistribution;
  /** For each of the caller's own rows, the sign that it has been given. */
  readonly signs: Float64Array;
  readonly evidence: DistributedResult["evidence"];
  readonly part: Part;
}

function readRows(communicator: Communicator, matrix: DistributedMatrix): GivenMatrix {
  together(communicator, () => {
    if (!(matrix?.K instanceof CsrMatrix)) check.refuse("K", "a CsrMatrix with this rank's rows", matrix?.K);
  });
  const { K: rows } = matrix;
  const ownership = new Ownership(communicator, rows.rows);
  together(communicator, () => {
    if (rows.columns === ownership.total) return;
    const message = `K must have a column for each of the ${ownership.total} rows of all ranks, but has ${rows.columns}.`;
    throw new InputError("K", message);
  });
  return surveyMatrix(ownership, rows, matrix.overwrite === true);
}

/** Detection takes all ranks. Where only some leave the multipliers out, theirs are those with a zero diagonal. */
function findMultipliers(given: GivenMatrix, { multipliers }: DistributedMatrix) {
  const { communicator, first, count, total } = given.K.ownership;
  if (communicator.all(multipliers === undefined)) return detectMultipliers(given);
  const flags = together(communicator, () =>
    multipliers === undefined
      ? Uint8Array.from(given.survey.diagonal.subarray(0, count), (entry) => Number(entry === 0))
      : readMultipliers(multipliers, total, first, count),
  );
  return { flags, evidence: "given" as const };
}

/** Sends the components of each node to one rank, and gives them places side by side there. */
function joinNodes(nodes: Nodes, destination: Int32Array, place: Int32Array): void {
  const primal = indicesWhere(place.length, (i) => place[i] !== MULTIPLIER);
  const joined = nodes.fromFirstComponent(pick(destination, primal));
  primal.forEach((i, p) => {
    destination[i] = joined[p];
    place[i] = nodes.place[p];
  });
}

export function distributeSystem(
  communicator: Communicator,
  matrix: DistributedMatrix,
  { method, partition: wish, settings }: Configuration,
  peers: Peers,
): LocalSystem {
  const given = readRows(communicator, matrix);
  const { first, count } = given.K.ownership;
  const { flags, evidence } = findMultipliers(given, matrix);
  const isMultiplier = given.K.withGhosts(flags);
  const signs = rowSigns(given, isMultiplier);
  const moves = wish === "auto" && communicator.size > 1;
  const destination = moves ? partition(given.K, isMultiplier) : new Int32Array(count).fill(communicator.rank);
  const place = destination.map((_, i) => (flags[i] ? MULTIPLIER : first + i));
  // The other methods keep the caller's order, in which their product is fastest.
  const nodes = method === "auto" ? findNodes(given, isMultiplier, moves || communicator.size === 1) : undefined;
  const components = nodes?.components ?? 1;
  if (nodes && components > 1) joinNodes(nodes, destination, place);

  const redistribution = new Redistribution(given.K.ownership, destination, place);
  const { m } = redistribution;
  const K = redistribution.matrix(given.K, signs, matrix.overwrite === true);
  const distribution = nodes
    ? new BlockDistribution(new ExtendedMatrix(K, m, components), components, peers, settings.threads ?? 1)
    : new RowDistribution(K.sorted(), peers);
  const { local } = distribution;
  const part = { rows: local.rows, entries: local.entries, ghosts: local.columns - local.rows };
  return { distribution, system: SaddleSystem.fromRows(local, m, distribution), redistribution, signs, evidence, part };
}
