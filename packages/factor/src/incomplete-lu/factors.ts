// ILU(0) of Meijerink and van der Vorst (1977). Its triangular solves can be unstable where A is far from an M-matrix
// (Elman, 1986), so the factors are tried on random vectors, and the diagonal is raised until they pass. Across
// processes, each factors its rows with those of its ghosts, and keeps its own part of a solution (restricted Schwarz).

import {
  allocateRows,
  type Float32Matrix,
  type Ghosts,
  heap,
  LANES,
  type Workspace,
  withOverlap,
} from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { addLanes, errorsLeft, type Preconditioner } from "../preconditioner/preconditioner";
import { type Colour, schedule } from "./schedule";
import { AS_PRECONDITIONER, AS_SMOOTHER, BOOSTS, STRONG, type Trial } from "./tuning";

interface Recipe {
  readonly trial: Trial;
  readonly boosts: readonly number[];
  /** Entries below this fraction of the largest off the diagonal of their row are left out. */
  readonly cutoff: number;
  /** The rows from this one on are eliminated last. */
  readonly late: number;
}

export class IncompleteFactors implements Preconditioner {
  private readonly work: Workspace;
  private readonly ghosts: Ghosts | undefined;
  private lower = 0;
  private upper = 0;
  private entries = 0;
  private readonly pivots: number;
  private colours: readonly Colour[] = [];
  /** Whether the factors have passed their trial. */
  private stable = false;

  /** For a Krylov method. The rows from `late` on are eliminated last. */
  static preconditioner(owner: Workspace, A: Float32Matrix, late: number = A.rows): IncompleteFactors {
    return new IncompleteFactors(owner, A, { trial: AS_PRECONDITIONER, boosts: BOOSTS, cutoff: 0, late });
  }

  /** For a multigrid cycle: the factors of the strong entries if they are stable as they are, and otherwise of all. */
  static smoother(owner: Workspace, A: Float32Matrix): IncompleteFactors {
    const common = { trial: AS_SMOOTHER, late: A.rows };
    const light = owner.attempt((part) => {
      const factors = new IncompleteFactors(part, A, { ...common, boosts: [0], cutoff: STRONG });
      return factors.stable ? factors : undefined;
    });
    return light ?? new IncompleteFactors(owner, A, { ...common, boosts: BOOSTS, cutoff: 0 });
  }

  private constructor(owner: Workspace, whole: Float32Matrix, { trial, boosts, cutoff, late }: Recipe) {
    this.work = owner;
    this.pivots = owner.allocate(4 * whole.columns);
    this.ghosts = whole.ghosts;
    owner.withScratch((scratch) => {
      const A = withOverlap(scratch, whole);
      const { colours, rank } = schedule(owner, scratch, A, late);
      const [least, before, after] = [0, 1, 2].map(() => scratch.allocate(4 * A.rows));
      owner.run(wasm.kernels.measureTriangles, A.rows, 2 * A.entries, A.table, rank, cutoff, least, before, after);
      // Each triangle lies in the order in which its solve reads it, which the processor can prefetch.
      const lower = allocateRows(owner, A.rows, A.rows, before);
      const upper = allocateRows(owner, A.rows, A.rows, after, "descending");
      [this.colours, this.lower, this.upper] = [colours, lower.table, upper.table];
      this.entries = lower.entries + upper.entries + A.rows;
      this.stable = boosts.some((boost) => {
        owner.run(
          wasm.kernels.splitRows,
          A.rows,
          4 * A.entries,
          A.table,
          rank,
          least,
          boost,
          this.lower,
          this.upper,
          this.pivots,
        );
        this.factor(A.rows);
        return errorsLeft(owner, whole, this, trial.sweeps).every((error) => error <= trial.growth);
      });
    });
  }

  solve(b: number, x: number): void {
    if (this.ghosts)
      heap
        .f32(x, LANES * this.ghosts.ownColumns)
        .set(heap.f32(this.solveOverlapped(this.ghosts, b), LANES * this.ghosts.ownColumns));
    else this.substitute(b, x, 0);
  }

  /** x += (LU)⁻¹r. It overwrites r. */
  correct(r: number, x: number): void {
    if (this.ghosts) addLanes(this.work, this.ghosts.ownColumns, x, x, 1, this.solveOverlapped(this.ghosts, r));
    else this.substitute(r, r, x);
  }

  /** The address of the solution, which lasts until the next product with the matrix. */
  private solveOverlapped(ghosts: Ghosts, b: number): number {
    const whole = ghosts.extend(b, 4 * LANES);
    this.substitute(whole, whole, 0);
    return whole;
  }

  private substitute(b: number, y: number, sum: number): void {
    const { work, colours, lower, upper, pivots } = this;
    const cost = 0.6 * this.entries;
    for (const { blocks, count, share } of colours)
      work.run(wasm.kernels.forward, count, share * cost, blocks, lower, b, y);
    for (const { blocks, count, share } of colours.toReversed()) {
      work.run(wasm.kernels.backward, count, share * cost, blocks, upper, pivots, y, sum);
    }
  }

  private factor(size: number): void {
    const { work, entries, lower, upper, pivots } = this;
    work.withScratch((scratch) => {
      const rowBytes = 4 * size + 128;
      const rows = scratch.zeros(rowBytes * work.threads);
      const cost = entries * (2 + entries / (4 * size));
      for (const { blocks, count, share } of this.colours) {
        work.runTeam(wasm.kernels.factorBlocks, share * cost, count, blocks, lower, upper, pivots, rows, rowBytes);
      }
    });
  }
}
