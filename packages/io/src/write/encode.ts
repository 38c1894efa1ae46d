import { refuse } from "../errors";
import { type FileData, isNamed, toNamedWritables, toWritable } from "./data";
import { encodeMatrixMarket, encodeTable } from "./text";

const EXTENSIONS = ["mtx", "mm", "txt", "dat", "csv", "tsv"] as const;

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

/** Checks the data at once, and returns the file's bytes, before any gzip, in pieces. */
export async function encode(data: FileData, { extension }: Target): Promise<Iterable<Uint8Array>> {
  const variables = isNamed(data) ? toNamedWritables(data) : undefined;
  if (variables !== undefined && variables.length > 1) {
    refuse(`A .${extension} file holds one array, not ${variables.length}. Use .mat or .npz.`);
  }
  const array = isNamed(data) ? toNamedWritables(data)[0][1] : toWritable("data", data);
  if (extension === "mtx" || extension === "mm") return encodeMatrixMarket(array);
  return encodeTable(array, extension === "csv" ? "," : extension === "tsv" ? "\t" : " ");
}
