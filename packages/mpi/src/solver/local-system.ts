import { CsrMatrix, check, InputError } from "@spal/kernels";
import { readMultipliers } from "@spal/solvers/engine";
import { partition } from "../partition/partition";
import { Ownership } from "../rows/ownership";
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { indicesWhere, pick } from "../rows/rows";
import { detectMultipliers } from "../split/detect";
import { type GivenMatrix, surveyMatrix } from "../split/given-matrix";
import { findNodes } from "../split/nodes";
import { rowSigns } from "../split/signs";
import type { Communicator } from "../world/communicator";
import { together } from "../world/together";
import type { DistributedMatrix, DistributedResult } from "./input";
import { type Allocator, MULTIPLIER, Redistribution } from "./redistribution";

/** A rank's part of the caller's matrix, in the form that the methods work on. */
export interface LocalSystem {
  readonly K: ParallelMatrix<CsrMatrix>;
  readonly redistribution: Redistribution;
  /** For each of the caller's own rows, the sign that it has been given. */
  readonly signs: Float64Array;
  /** The primal unknowns are interleaved in nodes of this many. */
  readonly components: number;
  readonly evidence: DistributedResult["evidence"];
}

export interface Wishes {
  /** Whether rows may move so that few entries join two ranks. */
  readonly repartition: boolean;
  /** Whether the components of a vector field are to be found, and put node by node. */
  readonly byNodes: boolean;
  readonly allocate: Allocator;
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
  return surveyMatrix(ownership, rows);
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

export function distributeSystem(communicator: Communicator, matrix: DistributedMatrix, wishes: Wishes): LocalSystem {
  const given = readRows(communicator, matrix);
  const { ownership } = given.K;
  const { flags, evidence } = findMultipliers(given, matrix);
  const isMultiplier = given.K.withGhosts(flags);
  const signs = rowSigns(given, isMultiplier);
  const destination =
    wishes.repartition && communicator.size > 1
      ? partition(given.K, isMultiplier)
      : new Int32Array(ownership.count).fill(communicator.rank);

  const place = destination.map((_, i) => (flags[i] ? MULTIPLIER : ownership.first + i));
  const nodes = wishes.byNodes ? findNodes(given, isMultiplier, wishes.repartition) : undefined;
  if (nodes !== undefined && nodes.components > 1) {
    const primal = indicesWhere(ownership.count, (i) => !flags[i]);
    const joined = nodes.fromFirstComponent(pick(destination, primal));
    primal.forEach((i, p) => {
      destination[i] = joined[p];
      place[i] = nodes.place[p];
    });
  }
  const redistribution = new Redistribution(ownership, destination, place);
  const K = redistribution.matrix(given.K, signs, wishes.allocate);
  return { K, redistribution, signs, components: nodes?.components ?? 1, evidence };
}
