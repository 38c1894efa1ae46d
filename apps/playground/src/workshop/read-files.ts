import { FileError, type OpenOptions, openBytes } from "@spal/io";
import type { CsrMatrix } from "@spal/solvers";

export interface FileSource {
  readonly matrix: File;
  readonly vector: File | undefined;
  readonly options: OpenOptions;
}

async function open(file: File, options: OpenOptions): ReturnType<typeof openBytes> {
  const bytes = await file.arrayBuffer().catch((cause) => {
    throw new FileError(file.name, "It cannot be read. It may be a folder, or have changed since it was chosen.", {
      cause,
    });
  });
  return openBytes(bytes, { ...options, name: file.name });
}

/** Kz = b, with sentences on where b came from (its own file, the matrix's file, or K·1) and on what was skipped. */
export async function readFiles(source: FileSource): Promise<{ K: CsrMatrix; b: Float64Array; notes: string[] }> {
  const file = await open(source.matrix, source.options);
  const K = await file.matrix({ square: true });
  const length = K.rows;
  if (K.columns !== length) throw new FileError(file.name, `K must be square, but is ${K.rows}×${K.columns}.`);
  const stored = source.vector ? undefined : await file.findRightHandSide();
  const { decimalMark, header, rowLabels } = source.options;
  const holder = source.vector ? await open(source.vector, { decimalMark, header, rowLabels }) : stored && file;
  if (holder === undefined) {
    const b = K.apply(new Float64Array(length).fill(1));
    return { K, b, notes: ["The right-hand side is K·1, since none was given.", ...file.notes] };
  }
  const columns = await holder.columns({ length, variable: stored?.name });
  const which = columns.length > 1 ? `the first of ${columns.length} in` : "from";
  const skipped = new Set([...file.notes, ...holder.notes]);
  return { K, b: columns[0], notes: [`The right-hand side is ${which} ${holder.name}.`, ...skipped] };
}
