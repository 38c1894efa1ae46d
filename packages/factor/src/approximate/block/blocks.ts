import type { Workspace } from "../module";
import { extractBlock, type Side } from "../single/extract";
import { createField, type Field, LANES, primalField } from "../single/field";
import type { SingleMatrix } from "../single/matrix";
import type { UnitScaling } from "../single/scaling";

/** A saddle-point matrix under its unit scaling, with the blocks that every Schur approximation needs. */
export class ScaledBlocks {
  readonly scaling: UnitScaling;
  readonly primal: Field;
  readonly multipliers: Field;
  /** One copy of the repeated block. */
  readonly G: SingleMatrix;
  /** A row for each lane of the primal field. */
  readonly B: SingleMatrix;
  private readonly owner: Workspace;

  constructor(owner: Workspace, scaling: UnitScaling) {
    this.owner = owner;
    this.scaling = scaling;
    this.primal = primalField(owner, scaling);
    this.multipliers = createField(owner, scaling.A.n, scaling.A.size);
    this.G = extractBlock(owner, this.scaling, { field: this.primal, by: "node" });
    this.B = extractBlock(owner, this.scaling, this.primalSide, this.multiplierSide);
  }

  get primalSide(): Side {
    return { field: this.primal, by: "lane" };
  }

  get multiplierSide(): Side {
    return { field: this.multipliers, by: "node" };
  }

  /** out = base + sign·By. The base may be `out`, or 0 for none. */
  addB(out: number, base: number, sign: number, y: number): void {
    const { rows, entries, table } = this.B;
    this.owner.run("multiplyScalars", rows, 0.7 * entries + 2 * rows, table, y, LANES, base, sign, out, 1);
  }
}
