import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** The file appears whole or not at all. */
export function writeAtomically(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = `${path}.${process.pid}.part`;
  try {
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

export async function withScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "spal-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function digest(parts: readonly (string | ArrayBufferView)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part as string | Uint8Array);
  return hash.digest("hex").slice(0, 12);
}

/** A digest of the built code of workspace packages. */
export function buildDigest(...packages: string[]): string {
  const folders = packages.map((name) => dirname(createRequire(import.meta.url).resolve(`@spal/${name}`)));
  const files = folders.flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)));
  return digest(
    files
      .filter((file) => file.endsWith(".js"))
      .sort()
      .map((file) => readFileSync(file)),
  );
}
