// ILU(0) of Meijerink and van der Vorst (1977). Its triangular solves can be unstable where A is far from an M-matrix
// (Elman, 1986), so the factors are tried on random vectors, and the diagonal is raised until they pass.
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { allocateRows, type SingleMatrix } from "../single/matrix";
import { errorsLeft } from "../trial";
import { type Colour, schedule } from "./schedule";

/** What the factors must pass: `sweeps` steps e ← e − (LU)⁻¹Ae may enlarge the largest error by at most `growth`. */
export interface Trial {
  readonly sweeps: number;
  readonly growth: number;
}

/** A smoother must not amplify any error. */
export const AS_SMOOTHER: Trial = { sweeps: 3, growth: 2 };
/** A Krylov method copes with some amplification. */
export const AS_PRECONDITIONER: Trial = { sweeps: 1, growth: 100 };

/** Fractions of the sum of a row's other sizes that are added to its diagonal. The last makes any matrix dominant. */
const BOOSTS = [0, 0.02, 0.05, 0.12, 0.3, 1];

export class IncompleteFactors implements LaneSolver {
  private readonly work: Workspace;
  private readonly A: SingleMatrix;
  private lower = 0;
  private upper = 0;
  private readonly pivots: number;
  private colours: readonly Colour[] = [];

  /** The rows from `late` on are eliminated last. */
  constructor(owner: Workspace, A: SingleMatrix, trial: Trial, late: number = A.rows) {
    this.work = owner;
    this.A = A;
    this.pivots = owner.allocate(4 * A.rows);
    owner.withScratch((scratch) => {
      const { colours, rank } = schedule(owner, scratch, A, late);
      const [before, after] = [scratch.allocate(4 * A.rows), scratch.allocate(4 * A.rows)];
      owner.run("measureTriangles", A.rows, A.entries, A.table, rank, before, after);
      this.colours = colours;
      // Each triangle lies in the order in which its solve reads it, which the processor can prefetch.
      this.lower = allocateRows(owner, A.rows, A.rows, before).table;
      this.upper = allocateRows(owner, A.rows, A.rows, after, "descending").table;
      for (const boost of BOOSTS) {
        this.factor(rank, boost);
        if (errorsLeft(owner, A, this, trial.sweeps).every((error) => error <= trial.growth)) break;
      }
    });
  }

  solve(b: number, x: number): void {
    this.substitute(b, x, 0);
  }

  /** x += (LU)⁻¹r. It overwrites r. */
  correct(r: number, x: number): void {
    this.substitute(r, r, x);
  }

  private substitute(b: number, y: number, sum: number): void {
    const { work, colours, lower, upper, pivots } = this;
    const cost = 0.4 * this.A.entries;
    for (const { blocks, count, share } of colours) work.run("forward", count, share * cost, blocks, lower, b, y);
    for (const { blocks, count, share } of colours.toReversed()) {
      work.run("backward", count, share * cost, blocks, upper, pivots, y, sum);
    }
  }

  private factor(rank: number, boost: number): void {
    const { work, A, lower, upper, pivots } = this;
    work.run("splitRows", A.rows, 4 * A.entries, A.table, rank, boost, lower, upper, pivots);
    work.withScratch((scratch) => {
      const rowBytes = 4 * A.rows + 128;
      const rows = scratch.zeros(rowBytes * work.threads);
      const cost = (A.entries * A.entries) / (4 * A.rows);
      for (const { blocks, count, share } of this.colours) {
        work.runTeam("factorBlocks", share * cost, count, blocks, lower, upper, pivots, rows, rowBytes);
      }
    });
  }
}
