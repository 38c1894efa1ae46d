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

/** Kz = b, and where b came from: its own file, the matrix's file, or K·1. */
export async function readFiles(source: FileSource): Promise<{ K: CsrMatrix; b: Float64Array; origin: string }> {
  const file = await open(source.matrix, source.options);
  const K = await file.matrix();
  const length = K.rows;
  if (K.columns !== length) throw new FileError(file.name, `K must be square, but is ${K.rows}×${K.columns}.`);
  const stored = source.vector ? undefined : await file.findRightHandSide();
  const holder = source.vector
    ? await open(source.vector, { decimalMark: source.options.decimalMark })
    : stored && file;
  if (holder === undefined) {
    return { K, b: K.apply(new Float64Array(length).fill(1)), origin: "is K·1, since none was given" };
  }
  const columns = await holder.columns({ length, variable: stored?.name });
  const which = columns.length > 1 ? `the first of ${columns.length} in` : "from";
  return { K, b: columns[0], origin: `is ${which} ${holder.name}` };
}
