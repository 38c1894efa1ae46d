import {
  createField,
  extractBlock,
  type Field,
  type Float32Matrix,
  multiplyVector,
  type Numbering,
  type Workspace,
} from "@spal/kernels/wasm";
import { primalField, type UnitScaling } from "../preconditioner/scaling";

/** A saddle-point matrix under its unit scaling, with the blocks that every Schur approximation needs. */
export class ScaledBlocks {
  readonly scaling: UnitScaling;
  readonly primal: Field;
  readonly multipliers: Field;
  /** One copy of the repeated block. */
  readonly G: Float32Matrix;
  /** A row for each lane of the primal field. */
  readonly B: Float32Matrix;
  private readonly owner: Workspace;

  constructor(owner: Workspace, scaling: UnitScaling) {
    this.owner = owner;
    this.scaling = scaling;
    this.primal = primalField(owner, scaling);
    this.multipliers = createField(owner, scaling.A.n, scaling.A.size);
    this.G = extractBlock(owner, this.scaling, { field: this.primal, by: "node" });
    this.B = extractBlock(owner, this.scaling, this.byLane, this.byMultiplier);
  }

  get byLane(): Numbering {
    return { field: this.primal, by: "lane" };
  }

  get byMultiplier(): Numbering {
    return { field: this.multipliers, by: "node" };
  }

  /** out = base + sign·By. The base may be `out`, or 0 for none. */
  addB(out: number, base: number, sign: number, y: number): void {
    multiplyVector(this.owner, out, base, sign, this.B, y, "x");
  }
}
