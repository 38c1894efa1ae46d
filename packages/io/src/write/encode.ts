import { CsrMatrix, check } from "@spal/kernels";
import { refuse } from "../errors";
import { type ArrayData, type FileData, isNamed, toNamedWritables, toWritable } from "./data";
import { encodeMatrixMarket, encodeTable } from "./text";

const EXTENSIONS = ["mtx", "mm", "mat", "npy", "npz", "txt", "dat", "csv", "tsv"] as const;

export interface Target {
  extension: (typeof EXTENSIONS)[number];
  gzip: boolean;
}

/** The format that a file's name asks for. */
export function targetOf(name: string): Target {
  const [, ending, gzip] = /\.(\w+?)(\.gz)?$/.exec(name.toLowerCase()) ?? [];
  const extension = EXTENSIONS.find((known) => known === ending);
  if (extension === undefined) {
    refuse(`The name must end in one of .${EXTENSIONS.join(", .")}, which may be followed by .gz.`);
  }
  return { extension, gzip: gzip !== undefined };
}

export interface WriteOptions {
  /** One line of ASCII for the header of a Matrix Market or MAT file. The other formats have no place for it. */
  comment?: string;
}

/** Checks the data at once, and returns the file's bytes, before any gzip, in pieces. */
export async function encode(
  data: FileData,
  { extension }: Target,
  options: WriteOptions = {},
): Promise<Iterable<Uint8Array>> {
  check.keys("options", options, ["comment"]);
  const { comment } = options;
  if (comment !== undefined && !(typeof comment === "string" && /^[ -~]*$/.test(comment))) {
    check.refuse("comment", "one line of ASCII", comment);
  }
  const named = isNamed(data) ? toNamedWritables(data) : undefined;
  const first = named?.[0][1] ?? toWritable("data", data as ArrayData);
  const isMatrix = first instanceof CsrMatrix;
  if (extension === "mat") return (await import("./mat")).encodeMat(named ?? [[isMatrix ? "A" : "x", first]], comment);
  if (extension === "npz") return (await import("./numpy")).encodeNpz(named ?? [[undefined, first]]);
  if (named !== undefined && named.length > 1) {
    refuse(`A .${extension} file holds one array, not ${named.length}. Use .mat or .npz.`);
  }
  if (extension === "mtx" || extension === "mm") return encodeMatrixMarket(first, comment);
  if (extension !== "npy") return encodeTable(first, extension === "csv" ? "," : extension === "tsv" ? "\t" : " ");
  return isMatrix
    ? refuse("A .npy file cannot hold a sparse matrix. Use .npz.")
    : (await import("./numpy")).encodeNpy(first);
}
