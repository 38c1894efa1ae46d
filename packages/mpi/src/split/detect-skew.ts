// The split by skew coupling of @spal/solvers' input/detect-skew.ts. Each rank joins the unknowns that its own rows tie
// together, and the sets of different ranks then learn of each other through their ghosts.
import { isSkew, isTelling, Sides, sampledRow } from "@spal/solvers/engine";
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { countBelow, distinct, indexRange } from "../rows/rows";
import { Scatter } from "../rows/scatter";
import { entriesOf, type GivenMatrix, mirrorEntries } from "./given-matrix";

/** A rank with many rows searches them only if one of this many, on some rank, has a skew entry. */
const WITNESSES = 500;
/** The rows whose mirror images are asked for at a time. */
const BATCH = 4096;

/** Tells for each telling entry of some rows whether it is skew. */
function compareWithMirror(given: GivenMatrix, rows: Int32Array, visit: (i: number, j: number, skew: boolean) => void) {
  const { column, value } = given.K.local;
  const { row, position } = entriesOf(given, rows);
  const mirrors = mirrorEntries(given, row, position);
  for (let q = 0; q < row.length; q++) {
    const k = position[q];
    if (isTelling(given.survey, row[q], column[k], value[k])) visit(row[q], column[k], isSkew(value[k], mirrors[q]));
  }
}

function mayBeSkew(given: GivenMatrix): boolean {
  const { communicator, count } = given.K.ownership;
  const sample = indexRange(0, 2 * WITNESSES).map((k) =>
    k < WITNESSES ? sampledRow(k, count) : count - 1 - (k % WITNESSES),
  );
  let found = false;
  compareWithMirror(given, count <= 10 * WITNESSES ? indexRange(0, count) : sample, (_i, _j, skew) => {
    found ||= skew;
  });
  return !communicator.all(!found);
}

/**
 * For each local column, 1 more than the last unknown of its set on all ranks, negated if it is opposite that.
 * Undefined if two ranks contradict each other.
 */
function labelSets(K: ParallelMatrix, sides: Sides): Float64Array | undefined {
  const { communicator, count } = K.ownership;
  const { served, wanted } = K.ghostScatter;
  const labels = new Float64Array(K.local.columns).map((_, j) => K.globalIndex(j) + 1);
  const links = new Int32Array(labels.length).map((_, j) => sides.find(j));
  const signOf = (j: number): number => 1 - 2 * (links[j] & 1);
  for (let changed = true; changed; ) {
    changed = false;
    const offer = (j: number, label: number): void => {
      if (Math.abs(label) <= Math.abs(labels[j])) return;
      labels[j] = label;
      changed = true;
    };
    for (let j = 0; j < labels.length; j++) offer(links[j] >>> 1, signOf(j) * labels[j]);
    for (let j = 0; j < labels.length; j++) labels[j] = signOf(j) * labels[links[j] >>> 1];
    const returned = communicator.exchange({ values: labels.slice(count), counts: wanted.counts }).values;
    for (const [k, label] of returned.entries()) offer(served.values[k], label);
    for (const [k, label] of K.ghostScatter.entries(labels).entries()) offer(count + k, label);
    changed = !communicator.all(!changed);
  }
  const agree = K.ghostScatter.entries(labels).every((label, k) => label === labels[count + k]);
  return communicator.all(agree) ? labels : undefined;
}

/** Puts the fields that the own rows have entries in opposite their own. Returns false if that cannot be. */
function opposeFields({ K: { local }, survey }: GivenMatrix, fieldOf: Float64Array, sides: Sides): boolean {
  const { rows, rowStart, column, value } = local;
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const j = column[k];
      if (fieldOf[j] !== fieldOf[i] && isTelling(survey, i, j, value[k]) && !sides.join(i, j, 1)) return false;
    }
  }
  return true;
}

/** Flags the smaller side of each connected part, or of equal ones that which comes last. */
export function bySkewCoupling(given: GivenMatrix): Uint8Array | undefined {
  if (!mayBeSkew(given)) return undefined;
  const { K } = given;
  const { communicator, count } = K.ownership;
  const sides = new Sides(K.local.columns);
  for (let first = 0, most = communicator.max(count); first < most; first += BATCH) {
    const rows = indexRange(Math.min(first, count), Math.min(first + BATCH, count));
    compareWithMirror(given, rows, (i, j, skew) => skew || sides.join(i, j, 0));
  }
  const fields = labelSets(K, sides) as Float64Array;
  const labels = communicator.all(opposeFields(given, fields, sides)) ? labelSets(K, sides) : undefined;
  if (labels === undefined) return undefined;

  const lastOf = Int32Array.from(labels.subarray(0, count), (label) => Math.abs(label) - 1);
  const scatter = new Scatter(K.ownership, distinct(lastOf.slice()));
  const partOf = lastOf.map((last) => countBelow(scatter.wanted.values, last));
  const ownLead = new Float64Array(scatter.wanted.values.length);
  for (let i = 0; i < count; i++) ownLead[partOf[i]] += Math.sign(labels[i]);
  const lead = scatter.entries(scatter.sumAtOwners(ownLead));
  const flags = new Uint8Array(count).map((_, i) => Number(labels[i] < 0 !== lead[partOf[i]] <= 0));
  return communicator.all(!flags.includes(1)) ? undefined : flags;
}
