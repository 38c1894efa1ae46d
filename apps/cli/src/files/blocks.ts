import type { MatrixFile } from "@spal/io/node";
import { CsrMatrix } from "@spal/kernels";
import { UsageError } from "../status";
import { formatShape } from "../terminal/format";
import { describeEmptiness } from "./emptiness";
import { findVariable, readMatrix, refuseFile, type Sourced } from "./reader";

type Form = "skew" | "symmetric";

type Shape = Pick<CsrMatrix, "rows" | "columns">;

/** The blocks as their files have them. */
export interface StoredBlocks<Block extends Shape = CsrMatrix> {
  readonly G: Sourced<Block>;
  readonly B: Sourced<Block>;
  readonly C?: Sourced<Block>;
}

/** How stored blocks make up a system. */
export interface BlockLayout {
  readonly n: number;
  readonly m: number;
  readonly form: Form;
  /** Whether B is stored m×n. */
  readonly transposed: boolean;
  /** The matrix in terms of the stored blocks. */
  readonly notation: string;
}

/** [G B; ∓Bᵀ C] with B n×m. */
export interface Blocks {
  readonly G: CsrMatrix;
  readonly B: CsrMatrix;
  readonly C?: CsrMatrix;
  readonly form: Form;
}

/** Whether a workspace has blocks named G and B, as `spal generate` writes them, and nothing that could be all of K. */
export function holdsBlocks(file: MatrixFile): boolean {
  const [G, B] = [findVariable(file, "G"), findVariable(file, "B")];
  if (file.selected !== undefined || G === undefined || B === undefined) return false;
  const fits = G.rows === G.columns && [B.rows, B.columns].includes(G.rows);
  return fits && !file.variables.some(({ rows, columns }) => rows === columns && rows === B.rows + B.columns);
}

export interface BlockFiles {
  readonly G: MatrixFile;
  readonly B: MatrixFile;
  readonly C: MatrixFile | undefined;
}

export async function readBlocks({ G, B, C }: BlockFiles): Promise<StoredBlocks> {
  const first = await readMatrix(G, "G", { square: true });
  const coupling = await readMatrix(B, "B", { size: first.value.rows });
  const m = coupling.value.rows === first.value.rows ? coupling.value.columns : coupling.value.rows;
  const stored = { G: first, B: coupling, C: C && (await readMatrix(C, "C", { size: m, square: true })) };
  const emptiness = describeEmptiness(first.value.rows + m, [first.value, coupling.value, stored.C?.value]);
  return emptiness === undefined ? stored : refuseFile(first.source, emptiness);
}

export const readWorkspaceBlocks = (file: MatrixFile): Promise<StoredBlocks> =>
  readBlocks({ G: file, B: file, C: findVariable(file, "C") && file });

/** Whether B is stored m×n, as the users of the symmetric form write it. */
function isStoredTransposed({ G, B }: StoredBlocks<Shape>, form: Form | undefined): boolean {
  const n = G.value.rows;
  const { rows, columns } = B.value;
  if (G.value.columns !== n) refuseFile(G.source, `G must be square, but is ${formatShape(G.value)}.`);
  if (rows !== n && columns !== n) {
    refuseFile(B.source, `B must have ${n} rows or ${n} columns, as G has, but is ${formatShape(B.value)}.`);
  }
  if (rows !== columns) return rows !== n;
  if (form !== undefined) return form === "symmetric";
  throw new UsageError(
    "B is square, so its shape does not tell the form. Give --form skew for [G B; −Bᵀ C] or --form symmetric for [G Bᵀ; B C].",
  );
}

/** Settles the form, from the shapes alone. */
export function layOutBlocks(stored: StoredBlocks<Shape>, given: Form | undefined): BlockLayout {
  const transposed = isStoredTransposed(stored, given);
  const form = given ?? (transposed ? "symmetric" : "skew");
  const { G, B, C } = stored;
  const [n, m] = [G.value.rows, transposed ? B.value.rows : B.value.columns];
  if (C !== undefined && (C.value.rows !== m || C.value.columns !== m)) {
    refuseFile(C.source, `C must be ${m} × ${m} to fit B, but is ${formatShape(C.value)}.`);
  }
  const [upper, lower] = transposed ? ["Bᵀ", "B"] : ["B", "Bᵀ"];
  const notation = `[G ${upper}; ${form === "skew" ? "−" : ""}${lower} ${C ? "C" : "0"}]`;
  return { n, m, form, transposed, notation };
}

export function arrangeBlocks({ G, B, C }: StoredBlocks, { form, transposed }: BlockLayout): Blocks {
  return { G: G.value, B: transposed ? B.value.transpose() : B.value, ...(C && { C: C.value }), form };
}

export function assemble({ G, B, C, form }: Blocks): CsrMatrix {
  return CsrMatrix.fromBlocks([
    [G, B],
    [B.transpose().scale(form === "skew" ? -1 : 1), C],
  ]);
}

export function stack(top: Float64Array, bottom: Float64Array): Float64Array {
  const whole = new Float64Array(top.length + bottom.length);
  whole.set(top);
  whole.set(bottom, top.length);
  return whole;
}
