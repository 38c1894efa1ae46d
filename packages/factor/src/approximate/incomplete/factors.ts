// ILU(0) of Meijerink and van der Vorst (1977). Its triangular solves can be unstable where A is far from an M-matrix
// (Elman, 1986), so the factors are tried on random vectors, and the diagonal is raised until they pass.
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { allocateRows, type SingleMatrix } from "../single/matrix";
import { errorsLeft } from "../trial";
import { type Colour, schedule } from "./schedule";

/** What the factors must pass: `sweeps` steps e ← e − (LU)⁻¹Ae may enlarge the largest error by at most `growth`. */
interface Trial {
  readonly sweeps: number;
  readonly growth: number;
}

/** A smoother must not amplify any error. */
const AS_SMOOTHER: Trial = { sweeps: 3, growth: 2 };
/** A Krylov method copes with some amplification. */
const AS_PRECONDITIONER: Trial = { sweeps: 1, growth: 100 };

/** Fractions of the sum of a row's other sizes that are added to its diagonal. The last makes any matrix dominant. */
const BOOSTS = [0, 0.02, 0.05, 0.12, 0.3, 1];

/**
 * A smoother needs only the strong entries, those of at least this fraction of the largest off the diagonal of their
 * row. Of elements of higher order, and of coarse levels, that is a small part.
 */
const STRONG = 0.2;

interface Recipe {
  readonly trial: Trial;
  readonly boosts: readonly number[];
  /** Entries below this fraction of the largest off the diagonal of their row are left out. */
  readonly cutoff: number;
  /** The rows from this one on are eliminated last. */
  readonly late: number;
}

export class IncompleteFactors implements LaneSolver {
  private readonly work: Workspace;
  private lower = 0;
  private upper = 0;
  private entries = 0;
  private readonly pivots: number;
  private colours: readonly Colour[] = [];
  /** Whether the factors have passed their trial. */
  private stable = false;

  /** For a Krylov method. The rows from `late` on are eliminated last. */
  static preconditioner(owner: Workspace, A: SingleMatrix, late: number = A.rows): IncompleteFactors {
    return new IncompleteFactors(owner, A, { trial: AS_PRECONDITIONER, boosts: BOOSTS, cutoff: 0, late });
  }

  /** For a multigrid cycle: the factors of the strong entries if they are stable as they are, and otherwise of all. */
  static smoother(owner: Workspace, A: SingleMatrix): IncompleteFactors {
    const common = { trial: AS_SMOOTHER, late: A.rows };
    const light = owner.attempt((part) => {
      const factors = new IncompleteFactors(part, A, { ...common, boosts: [0], cutoff: STRONG });
      return factors.stable ? factors : undefined;
    });
    return light ?? new IncompleteFactors(owner, A, { ...common, boosts: BOOSTS, cutoff: 0 });
  }

  private constructor(owner: Workspace, A: SingleMatrix, { trial, boosts, cutoff, late }: Recipe) {
    this.work = owner;
    this.pivots = owner.allocate(4 * A.rows);
    owner.withScratch((scratch) => {
      const { colours, rank } = schedule(owner, scratch, A, late);
      const [least, before, after] = [0, 1, 2].map(() => scratch.allocate(4 * A.rows));
      owner.run("measureTriangles", A.rows, 2 * A.entries, A.table, rank, cutoff, least, before, after);
      // Each triangle lies in the order in which its solve reads it, which the processor can prefetch.
      const lower = allocateRows(owner, A.rows, A.rows, before);
      const upper = allocateRows(owner, A.rows, A.rows, after, "descending");
      [this.colours, this.lower, this.upper] = [colours, lower.table, upper.table];
      this.entries = lower.entries + upper.entries + A.rows;
      this.stable = boosts.some((boost) => {
        owner.run("splitRows", A.rows, 4 * A.entries, A.table, rank, least, boost, this.lower, this.upper, this.pivots);
        this.factor(A.rows);
        return errorsLeft(owner, A, this, trial.sweeps).every((error) => error <= trial.growth);
      });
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
    const cost = 0.6 * this.entries;
    for (const { blocks, count, share } of colours) work.run("forward", count, share * cost, blocks, lower, b, y);
    for (const { blocks, count, share } of colours.toReversed()) {
      work.run("backward", count, share * cost, blocks, upper, pivots, y, sum);
    }
  }

  private factor(size: number): void {
    const { work, entries, lower, upper, pivots } = this;
    work.withScratch((scratch) => {
      const rowBytes = 4 * size + 128;
      const rows = scratch.zeros(rowBytes * work.threads);
      const cost = entries * (2 + entries / (4 * size));
      for (const { blocks, count, share } of this.colours) {
        work.runTeam("factorBlocks", share * cost, count, blocks, lower, upper, pivots, rows, rowBytes);
      }
    });
  }
}
