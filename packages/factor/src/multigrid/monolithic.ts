// Multigrid for the whole saddle-point matrix, which needs no approximation of the Schur complement. The prolongators
// are those of smoothed aggregation for a guide: the symmetric part of G, component by component, beside C + BᵀB. They
// keep the unknowns of each kind apart, so every coarse matrix PᵀKP is a saddle-point matrix too.

import { MemoryError } from "@spal/kernels";
import {
  createField,
  extractBlock,
  type Field,
  type Float32Matrix,
  heap,
  identityMatrix,
  LANES,
  multiply,
  product,
  type ScaledMatrix,
  transpose,
  type Workspace,
} from "@spal/kernels/wasm";
import { thresholdFactors } from "../incomplete-lu/threshold";
import type { OnFields } from "../preconditioner/inverse";
import { wasm } from "../preconditioner/module";
import { addLanes, type Preconditioner, startTrial } from "../preconditioner/preconditioner";
import { scaledConstant } from "../preconditioner/scaling";
import { coarsen, type Level } from "./coarsen";
import { coarseComponents, withinComponents } from "./components";
import { COARSEST_CUTOFF, FILL_CUTOFFS, LEAST_ROW, MONOLITHIC_STEPS } from "./tuning";

/** The multipliers count as one more component. */
const MULTIPLIER = LANES;

/** The address of a u8 array with the component of each unknown. */
function labelUnknowns(owner: Workspace, { A: { n, size, components } }: ScaledMatrix): number {
  const [labels, { laneOf }] = [owner.allocate(size), createField(owner, 0, n, components)];
  heap
    .u8(labels, size)
    .fill(MULTIPLIER)
    .set(heap.i32(laneOf, n).map((lane) => lane % LANES));
  return labels;
}

function guideOf(owner: Workspace, matrix: ScaledMatrix, field: Field, K: Float32Matrix, labels: number): Level {
  const { n } = matrix.A;
  const A = owner.withScratch((scratch) => {
    // Both are numbered as K is.
    const primal = { field: { ...field, end: n }, by: "node" } as const;
    const multipliers = { field: { ...field, start: n }, by: "node" } as const;
    const [B, Bt] = [
      extractBlock(scratch, matrix, primal, multipliers),
      extractBlock(scratch, matrix, multipliers, primal, { sign: -1 }),
    ];
    const within = withinComponents(scratch, K, labels);
    const symmetric = product(scratch, identityMatrix(scratch, K.rows), within, transpose(scratch, within));
    return product(owner, Bt, B, symmetric);
  });
  return { A, smooth: scaledConstant(owner, field, matrix.scale) };
}

interface SaddleLevel {
  readonly K: Float32Matrix;
  readonly guide: Level;
  /** u8[K.rows]. */
  readonly labels: number;
}

/** A cycle that smooths after each coarse correction, or nothing if the factors of a level would cost too much. */
function cycleOf(owner: Workspace, scratch: Workspace, finest: SaddleLevel, cutoff: number, coarsestSize: number) {
  const budget = Math.max(finest.K.entries, LEAST_ROW * finest.K.rows);
  function build({ K, guide, labels }: SaddleLevel, cutoff: number): Preconditioner | undefined {
    const kinds = heap.u8(labels, K.rows).slice();
    const factors = (least: number) => thresholdFactors(owner, K, (i) => kinds[i] === MULTIPLIER, least, budget);
    if (K.rows <= coarsestSize) return factors(COARSEST_CUTOFF);
    const smoother = factors(cutoff);
    const next = smoother && coarsen(owner, guide, "full");
    if (!next) return smoother;
    const { P, R, aggregates } = next;
    const coarse = {
      K: owner.withScratch((passing) => product(owner, product(passing, R, K), P)),
      guide: next.coarse,
      labels: coarseComponents(scratch, K.rows, labels, aggregates),
    };
    // A coarser level resolves less of a convection, and can afford more fill.
    const below = build(coarse, cutoff / 2);
    const [r, coarseB, coarseX] = [K.rows, R.rows, R.rows].map((nodes) => owner.lanes(nodes));
    return (
      below && {
        solve(b: number, x: number): void {
          // x = P·(RKP)⁻¹·Rb,  x += (LU)⁻¹(b − Kx)
          multiply(owner, coarseB, 0, 1, R, b);
          below.solve(coarseB, coarseX);
          multiply(owner, x, 0, 1, P, coarseX);
          multiply(owner, r, b, -1, K, x);
          smoother.solve(r, r);
          addLanes(owner, K.rows, x, x, 1, r);
        },
      }
    );
  }
  return build(finest, cutoff);
}

/** The rate of a cycle under a uniform force. */
function rateOfCycle(scratch: Workspace, { K, guide }: SaddleLevel, n: number, cycle: Preconditioner): number {
  const [x, force] = [scratch.lanes(K.rows), scratch.lanes(K.rows)];
  scratch.run(wasm.kernels.uniformForce, n, n, guide.smooth, 1, force);
  const step = (r: number, q: number): void => {
    cycle.solve(r, x);
    multiply(scratch, q, 0, 1, K, x);
  };
  return startTrial(scratch, K.rows, step, force)(MONOLITHIC_STEPS);
}

/** The cycle, if there is room for it and it beats the given rate. It is for one process only. */
export function monolithicCycle(
  owner: Workspace,
  matrix: ScaledMatrix,
  coarsestSize: number,
  rate: number,
): OnFields | undefined {
  const build = (whole: Workspace, scratch: Workspace): OnFields | undefined => {
    const field = createField(whole, 0, matrix.A.size);
    const [K, labels] = [extractBlock(whole, matrix, { field, by: "node" }), labelUnknowns(scratch, matrix)];
    const finest = { K, labels, guide: guideOf(scratch, matrix, field, K, labels) };
    for (const cutoff of FILL_CUTOFFS) {
      let affordable = false;
      const preconditioner = whole.attempt((part) => {
        const cycle = cycleOf(part, scratch, finest, cutoff, coarsestSize);
        affordable = cycle !== undefined;
        return cycle && rateOfCycle(scratch, finest, matrix.A.n, cycle) < rate ? cycle : undefined;
      });
      if (preconditioner) return { fields: [field], preconditioner };
      if (!affordable) break;
    }
    return undefined;
  };
  try {
    return owner.attempt((whole) => whole.withScratch((scratch) => build(whole, scratch)));
  } catch (error) {
    if (error instanceof MemoryError) return undefined;
    throw error;
  }
}
