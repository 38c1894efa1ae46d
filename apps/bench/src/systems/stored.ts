import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CsrMatrix } from "@spal/kernels";
import type { AssembledSystem, BlockSystem } from "@spal/solvers";
import type { SystemLabel } from "../results/records";

/** system.json. The arrays lie beside it as raw files, which python/system.py reads too. */
export interface SystemFacts {
  readonly label: SystemLabel;
  /** The rows and columns of each stored matrix. */
  readonly shapes: Record<string, [number, number]>;
  /** Whether the rows of K times `symmetrizingSigns` make a symmetric matrix. */
  readonly symmetric: boolean;
  /** Whether equal multipliers are a null vector of K, as a constant pressure is in an enclosed flow. */
  readonly floating: boolean;
  /** The primal unknowns are this many fields, one after the other, on the same nodes. */
  readonly components: number;
}

type StoredArray = CsrMatrix | Float64Array | Int32Array;

/** A system Kz = b in a folder of its own. */
export class StoredSystem {
  readonly folder: string;
  readonly facts: SystemFacts;

  constructor(folder: string) {
    this.folder = folder;
    this.facts = JSON.parse(readFileSync(join(folder, "system.json"), "utf8"));
  }

  /** The folder appears whole or not at all. */
  static write(folder: string, facts: Omit<SystemFacts, "shapes">, arrays: Record<string, StoredArray>): StoredSystem {
    const temporary = `${folder}.${process.pid}.part`;
    const shapes: SystemFacts["shapes"] = {};
    mkdirSync(temporary, { recursive: true });
    try {
      for (const [name, array] of Object.entries(arrays)) {
        const path = join(temporary, name);
        if (array instanceof CsrMatrix) {
          shapes[name] = [array.rows, array.columns];
          for (const part of ["rowStart", "column", "value"] as const) writeFileSync(`${path}.${part}`, array[part]);
        } else {
          writeFileSync(path, array);
        }
      }
      writeFileSync(join(temporary, "system.json"), JSON.stringify({ ...facts, shapes }));
      renameSync(temporary, folder);
    } catch (error) {
      // Another run may have stored the same system meanwhile.
      if (!existsSync(folder)) throw error;
    } finally {
      rmSync(temporary, { recursive: true, force: true });
    }
    return new StoredSystem(folder);
  }

  get label(): SystemLabel {
    return this.facts.label;
  }

  /** "b" is the right-hand side, and "further" another one in the range of K. */
  vector(name: "b" | "further"): Float64Array {
    return readDoubles(join(this.folder, name));
  }

  /** Whether SPAL is given G and B. */
  get inBlocks(): boolean {
    return "G" in this.facts.shapes;
  }

  get multipliers(): Int32Array {
    return new Int32Array(readBuffer(join(this.folder, "multipliers")));
  }

  matrix(name: "K" | "G" | "B"): CsrMatrix {
    const [rows, columns] = this.facts.shapes[name];
    const path = join(this.folder, name);
    const rowStart = new Int32Array(readBuffer(`${path}.rowStart`));
    const column = new Int32Array(readBuffer(`${path}.column`));
    return CsrMatrix.fromCsr({ rows, columns, rowStart, column, value: readDoubles(`${path}.value`) });
  }

  /** What `solve` is given: the blocks of a generated problem, or else one matrix with no word on its split. */
  input(): BlockSystem | AssembledSystem {
    const matrices = this.inBlocks ? { G: this.matrix("G"), B: this.matrix("B") } : { K: this.matrix("K") };
    return { ...matrices, ...this.rightHandSide("b") };
  }

  /** In both forms, to go with either kind of input. */
  rightHandSide(name: "b" | "further"): { b: Float64Array; f: Float64Array; g: Float64Array } {
    const b = this.vector(name);
    return { b, f: b.subarray(0, this.label.n), g: b.subarray(this.label.n) };
  }
}

function readBuffer(path: string): ArrayBuffer {
  const bytes = readFileSync(path);
  return (bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
}

export const readDoubles = (path: string): Float64Array => new Float64Array(readBuffer(path));
