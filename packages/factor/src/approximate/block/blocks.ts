import type { HeapMatrix } from "@spal/kernels/wasm";
import type { Workspace } from "../module";
import { extractBlock, type ScaledMatrix, type Side } from "../single/extract";
import { createField, type Field, findRepetition, LANES } from "../single/field";
import type { SingleMatrix } from "../single/matrix";
import { scaled, type UnitScaling, unitScaling } from "../single/scaling";

/** A saddle-point matrix under its unit scaling, with the blocks that every Schur approximation needs. */
export class ScaledBlocks {
  readonly scaling: UnitScaling;
  readonly matrix: ScaledMatrix;
  readonly primal: Field;
  readonly multipliers: Field;
  /** One copy of the repeated block. */
  readonly G: SingleMatrix;
  /** A row for each lane of the primal field. */
  readonly B: SingleMatrix;
  private readonly owner: Workspace;

  constructor(owner: Workspace, K: HeapMatrix, n: number, shift?: Float64Array) {
    this.owner = owner;
    this.scaling = unitScaling(owner, K, n, shift);
    this.matrix = scaled(owner, K, this.scaling);
    this.primal = createField(owner, 0, n, findRepetition(K, n, this.scaling.shift));
    this.multipliers = createField(owner, n, K.rows);
    this.G = extractBlock(owner, this.matrix, { field: this.primal, by: "node" });
    this.B = extractBlock(owner, this.matrix, this.primalSide, this.multiplierSide);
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
