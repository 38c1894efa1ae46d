// Banded blocks whose rank and inertia can be read off, and the changes of variables that hide them.
import { CsrMatrix } from "@spal/kernels";
import type { Random } from "./random";

export interface Structure {
  readonly n: number;
  readonly m: number;
  readonly rank: number;
  readonly nullity: number;
  readonly negativeEigenvalues: number;
  readonly symmetric: boolean;
}

/** An unknown is coupled to this many others, none further away than BAND. */
const LINKS = 2;
const BAND = 8;

type Add = (i: number, j: number, entry: number) => void;

function matrixOf(rows: number, columns: number, fill: (add: Add) => void): CsrMatrix {
  const triplets = { rows, columns, row: [] as number[], column: [] as number[], value: [] as number[] };
  fill((i, j, entry) => {
    triplets.row.push(i);
    triplets.column.push(j);
    triplets.value.push(entry);
  });
  return CsrMatrix.fromTriplets(triplets);
}

/**
 * G₀ and B₀. Each of `rank` independent constraints has a pivot: an unknown that is in no other. The first few
 * constraints hold their pivots alone, so those unknowns vanish on the null space of B₀ᵀ. They carry the zero and
 * negative eigenvalues of G₀, which is diagonally dominant and positive definite on all the rest.
 */
export function plainBlocks(structure: Structure, random: Random): { G: CsrMatrix; B: CsrMatrix } {
  const { n, m, rank, nullity, negativeEigenvalues, symmetric } = structure;
  const pivots = Array.from({ length: rank }, (_, j) => Math.floor((j * n) / rank));
  const constraintOf = new Int32Array(n).fill(-1);
  for (let j = 0; j < rank; j++) constraintOf[pivots[j]] = j;
  const isHeld = (i: number) => constraintOf[i] >= 0 && constraintOf[i] < nullity + negativeEigenvalues;
  const neighbours = (i: number) =>
    Array.from({ length: LINKS }, () => (i + 1 + random.below(BAND)) % n).filter((k) => k !== i);

  const G = matrixOf(n, n, (add) => {
    for (let i = 0; i < n; i++) {
      if (isHeld(i)) {
        if (constraintOf[i] >= nullity) add(i, i, -1 - random.magnitude());
        continue;
      }
      add(i, i, 1 + random.magnitude());
      for (const k of neighbours(i).filter((k) => !isHeld(k))) {
        const link = random.signed();
        const skew = symmetric ? 0 : 4 * random.signed();
        add(i, k, link + skew);
        add(k, i, link - skew);
        add(i, i, Math.abs(link));
        add(k, k, Math.abs(link));
      }
    }
  });
  const independent = matrixOf(n, rank, (add) => {
    pivots.forEach((pivot, j) => {
      add(pivot, j, 1 + random.magnitude());
      if (isHeld(pivot)) return;
      for (const i of neighbours(pivot).filter((i) => constraintOf[i] < 0)) add(i, j, random.signed());
    });
  });
  // Each independent constraint appears once as it is, followed by its share of redundant combinations.
  const repeat = matrixOf(rank, m, (add) => {
    for (let k = 0, previous = -1; k < m && rank > 0; k++) {
      const j = Math.floor((k * rank) / m);
      add(j, k, 1);
      if (j === previous) add((j + 1) % rank, k, random.signed() / 2);
      previous = j;
    }
  });
  return { G, B: independent.multiply(repeat) };
}

/** A well-conditioned change of variables: two layers of scaled rotations of neighbours, then a shuffle. */
export function mixing(size: number, random: Random): CsrMatrix {
  const rotations = (first: number) =>
    matrixOf(size, size, (add) => {
      for (let i = 0; i < size; i++) add(i, i, 1);
      for (let i = first; i + 1 < size; i += 2) {
        const tangent = random.below(2) - 1 / 2;
        add(i, i + 1, tangent);
        add(i + 1, i, -tangent);
      }
    });
  const shuffle = matrixOf(size, size, (add) => {
    for (const [i, j] of random.permutation(size).entries()) add(i, j, 1);
  });
  return rotations(0).multiply(rotations(1)).multiply(shuffle);
}
