// Systems assembled with other people's software, by python/corpus/, which has the same families and sizes.

import { createHash } from "node:crypto";
import { createReadStream, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { type CsrMatrix, InputError } from "@spal/kernels";
import { digest } from "../files";
import { appPath } from "../paths";
import { askOnce, messageOf } from "../processes/child";
import type { Python } from "../processes/python";

export const FLOW_FAMILIES = ["cylinder2d", "stokes3d", "oseen3d", "stabilised3d"] as const;
export const KKT_FAMILIES = ["network-lp", "mpc", "portfolio", "lasso-qp"] as const;
export const FAMILIES = [
  ...FLOW_FAMILIES,
  ...(["darcy2d", "darcy3d", "maxwell3d", "elasticity3d", "biot2d", "control2d"] as const),
  ...KKT_FAMILIES,
] as const;
export const SOLID_FAMILIES = FAMILIES.filter((family) => family.endsWith("3d"));
export const CORPUS_SIZES = ["small", "medium", "large", "huge"] as const;

export type Family = (typeof FAMILIES)[number];
export type CorpusSize = (typeof CORPUS_SIZES)[number];

/** A system to generate from a seed, or one that lies in a folder. */
export type CorpusRequest = { readonly problem: Family; readonly size: CorpusSize } & (
  | { readonly seed: number }
  | { readonly folder: string }
);

export const isFamily = (name: string | undefined): name is Family => FAMILIES.includes(name as Family);

export const SYSTEM_FILES = ["K.npz", "b.npy", "multipliers.npy"] as const;

/** A digest of the generator's code. */
export function corpusDigest(): string {
  const files = readdirSync(appPath("python/corpus")).filter((file) => file.endsWith(".py"));
  return digest(files.sort().map((file) => readFileSync(appPath(`python/corpus/${file}`))));
}

/** A digest of a system's files, which may be too large to read at once. */
export async function folderDigest(folder: string): Promise<string> {
  const hash = createHash("sha256");
  for (const file of SYSTEM_FILES) {
    for await (const chunk of createReadStream(join(folder, file), { highWaterMark: 2 ** 22 })) hash.update(chunk);
  }
  return hash.digest("hex");
}

/** Writes the system's files to a folder that exists. */
export async function makeSystem(request: CorpusRequest, folder: string, python: Python | undefined): Promise<void> {
  const refuse = (reason: string): never => {
    const remedy = "apps/bench/install-peers installs what it needs";
    throw new InputError("problems", `Cannot generate ${request.problem}: ${reason}. ${remedy}.`);
  };
  if (python === undefined) return refuse("it needs Python");
  const missing = python.lacks(["scipy"]);
  if (missing !== undefined) refuse(missing);
  await askOnce(python.launch("make_system", { ...request, folder })).catch((error) => refuse(messageOf(error)));
}

export async function readSystem(folder: string): Promise<{ K: CsrMatrix; b: Float64Array; multipliers: Int32Array }> {
  const [matrixFile, sideFile, multipliersFile] = SYSTEM_FILES.map((file) => join(folder, file));
  const K = await readMatrixFile(matrixFile);
  if (K.rows !== K.columns) throw new InputError("corpus", `${matrixFile} is ${K.rows}×${K.columns}, not square.`);
  const b = await readVectorFile(sideFile, { length: K.rows });
  const indices = await readVectorFile(multipliersFile);
  if (!indices.every((i, k) => Number.isInteger(i) && i > (indices[k - 1] ?? -1) && i < K.rows)) {
    throw new InputError("corpus", `${multipliersFile} must hold rising indices from 0 to ${K.rows - 1}.`);
  }
  return { K, b, multipliers: Int32Array.from(indices) };
}
