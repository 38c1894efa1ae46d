// Smoothed aggregation for a matrix of point blocks (Vaněk, Mandel and Brezina, 1996). The tentative prolongator T cuts
// each near-null vector into the aggregates, and has orthonormal columns:
//   P = (I − wD⁻¹A)T,   coarse matrix = PᵀAP.
// The aggregates are those of a scalar cycle, so a level has `group` nodes for each row of the same level there.

import {
  allocateRows,
  type Float32Matrix,
  heap,
  inRanges,
  LANES,
  multiply,
  product,
  transpose,
  type Workspace,
  withGhosts,
} from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { dotLanes, type Preconditioner, randomLanes, relax } from "../preconditioner/preconditioner";
import { type Aggregates, spectralRadius } from "./coarsen";
import { coarsestSolver } from "./coarsest";
import { coarseCorrection } from "./cycle";
import { GaussSeidel } from "./gauss-seidel";
import { allocateNearNullSpace, type NearNullSpace } from "./rigid-body";
import { BLOCK_CUTOFF, FULL, MOST_SWING, NOISE } from "./tuning";

interface BlockLevel {
  readonly A: Float32Matrix;
  readonly nearNull: NearNullSpace;
  readonly group: number;
}

/** The factorization N = TR of the near-null vectors on each aggregate. R holds the coarse near-null vectors. */
class AggregateBases {
  private readonly scratch: Workspace;
  private readonly level: BlockLevel;
  private readonly aggregates: Aggregates;
  private readonly factors: number;
  readonly coarseRows: number;

  constructor(scratch: Workspace, level: BlockLevel, aggregates: Aggregates, coarse: NearNullSpace) {
    const { count, vectors } = level.nearNull;
    this.scratch = scratch;
    this.level = level;
    this.aggregates = aggregates;
    this.coarseRows = (aggregates.count * count) / 3;
    this.factors = scratch.zeros(8 * count * count * aggregates.count);
    const { coarseRows, factors } = this;
    inRanges(level.A.rows, (first, last) => wasm.exports.addToGrams(first, last, ...this.operands(vectors)));
    scratch.run(
      wasm.kernels.factorGrams,
      aggregates.count,
      100 * coarseRows,
      coarseRows,
      count,
      factors,
      coarse.vectors,
    );
  }

  /** The matrix with the pattern of T that maps the coarse near-null vectors to these. */
  interpolating(vectors: number): Float32Matrix {
    const {
      scratch,
      level: {
        A: { rows },
        nearNull: { count },
      },
    } = this;
    const lengths = scratch.copy(new Int32Array(rows).fill(count / 3));
    const T = allocateRows(scratch, rows, this.coarseRows, lengths, "ascending", true);
    scratch.run(wasm.kernels.tentativeBlocks, rows, 30 * count * rows, ...this.operands(vectors), T.table);
    return T;
  }

  /** An f32 for each coarse node: the size of the near-null vectors on its aggregate. */
  sizes(): number {
    const { scratch, coarseRows, level, factors } = this;
    const sizes = scratch.allocate(4 * coarseRows);
    scratch.run(wasm.kernels.aggregateSizes, coarseRows, coarseRows, level.nearNull.count, factors, sizes);
    return sizes;
  }

  private operands(vectors: number) {
    const { A, group, nearNull } = this.level;
    return [A.rows, group, this.aggregates.of, nearNull.count, vectors, this.factors] as const;
  }
}

/** Drops the small blocks of P. Each node's own aggregate makes up for them, so that P maps the vectors as before. */
function thinOut(
  scratch: Workspace,
  P: Float32Matrix,
  T: Float32Matrix,
  bases: AggregateBases,
  coarse: NearNullSpace,
): void {
  const { rows } = P;
  const lost = scratch.lanes(coarse.count * rows);
  function addImages(sign: number): void {
    for (let k = 0, image = lost; k < coarse.count; k++, image += 16 * rows) {
      multiply(scratch, image, image, sign, P, coarse.vectors + 16 * bases.coarseRows * k);
    }
  }
  addImages(1);
  const sizes = withGhosts(scratch, P, bases.sizes());
  scratch.run(wasm.kernels.dropSmallBlocks, rows, 15 * P.entries, P.table, T.table, sizes, BLOCK_CUTOFF);
  addImages(-1);
  scratch.run(wasm.kernels.addTentative, rows, 3 * P.entries, P.table, bases.interpolating(lost).table);
}

function coarsenBlocks(owner: Workspace, level: BlockLevel, aggregates: Aggregates, { inverses }: GaussSeidel) {
  const { A, nearNull } = level;
  const group = nearNull.count / 3;
  const coarseNull = allocateNearNullSpace(owner, group * aggregates.count, nearNull.count);
  const radius = spectralRadius(owner, A, (x) =>
    owner.run(wasm.kernels.divideByBlocks, A.rows, 3 * A.rows, inverses, x),
  );
  const P = owner.withScratch((scratch) => {
    const bases = new AggregateBases(scratch, level, aggregates, coarseNull);
    const T = bases.interpolating(nearNull.vectors);
    const smoothed = product(owner, A, T);
    owner.run(wasm.kernels.divideBlockRows, A.rows, 15 * smoothed.entries, smoothed.table, inverses, -FULL / radius);
    owner.run(wasm.kernels.addTentative, A.rows, 3 * smoothed.entries, smoothed.table, T.table);
    thinOut(scratch, smoothed, T, bases, coarseNull);
    return smoothed;
  });
  const R = transpose(owner, P);
  const coarse = owner.withScratch((scratch) => product(owner, product(scratch, R, A), P));
  return { P, R, coarse: { A: coarse, nearNull: coarseNull, group } };
}

function buildLevels(
  owner: Workspace,
  level: BlockLevel,
  aggregates: readonly Aggregates[],
  coarsestSize: number,
): Preconditioner {
  const { A } = level;
  const exact = owner.sum(3 * A.rows) <= coarsestSize ? coarsestSolver(owner, A, 1) : undefined;
  if (exact !== undefined) return exact;
  const smoother = new GaussSeidel(owner, A);
  let correct: ((b: number, x: number) => void) | undefined;
  if (aggregates.length > 0) {
    const next = coarsenBlocks(owner, level, aggregates[0], smoother);
    correct = coarseCorrection(owner, A, next, buildLevels(owner, next.coarse, aggregates.slice(1), coarsestSize));
  }
  return {
    solve(b: number, x: number): void {
      heap.f32(x, LANES * A.rows).fill(0);
      smoother.smooth(b, x);
      correct?.(b, x);
      smoother.smooth(b, x);
    },
  };
}

/** The size of an error tells less here: a step that lowers its energy may well swing the end of a slender body. */
function reducesEnergy(work: Workspace, A: Float32Matrix, cycle: Preconditioner): boolean {
  return work.withScratch((scratch) => {
    const [error, image] = [randomLanes(scratch, A.rows), scratch.lanes(A.rows)];
    function energy(): number {
      multiply(work, image, 0, 1, A, error);
      return Math.abs(dotLanes(work, A.rows, error, image));
    }
    let before = energy();
    const noise = NOISE * NOISE * before;
    for (let step = 0; step < 2; step++) {
      const [size] = relax(work, A, cycle, error, 1);
      const after = energy();
      if (!(size <= MOST_SWING && after <= before + noise)) return false;
      before = after;
    }
    return true;
  });
}

/** A V-cycle for G, or nothing if it does not reduce random errors, as under a strong convection. */
export function pointBlockCycle(
  owner: Workspace,
  G: Float32Matrix,
  nearNull: NearNullSpace,
  aggregates: readonly Aggregates[],
  coarsestSize: number,
): Preconditioner | undefined {
  return owner.attempt((part) => {
    const cycle = buildLevels(part, { A: G, nearNull, group: 1 }, aggregates, coarsestSize);
    return reducesEnergy(part, G, cycle) ? cycle : undefined;
  });
}
