import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "@spal/kernels";
import { type Entry, KINDS } from "./records";

const FORMAT = "spal-bench";
const VERSION = 1;

/** JSON has no NaN or infinity. Such a figure is left out, like one that was never measured. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_, part) => (typeof part === "number" && !Number.isFinite(part) ? undefined : part));

export const resultsToJson = (entries: readonly Entry[]): string =>
  `{"format":"${FORMAT}","version":${VERSION},"entries":[\n${entries.map(toJson).join(",\n")}\n]}\n`;

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function isEntry(value: unknown): value is Entry {
  const { key, date, environment, record } = (value ?? {}) as Partial<Entry>;
  const named = [key, date, environment?.build].every((field) => typeof field === "string");
  const placed = record?.kind === "kernels" || typeof record?.system?.id === "string";
  return named && placed && KINDS.some((kind) => kind === record?.kind);
}

export function resultsFromJson(text: string, name: string): Entry[] {
  const refuse = (reason: string): never => {
    throw new InputError("results", `${name} ${reason}.`);
  };
  const { format, version, entries } = (parseJson(text) ?? {}) as Record<string, unknown>;
  if (format !== FORMAT) refuse("is not a results.json of this benchmark");
  if (version !== VERSION) refuse(`has version ${version} of the format, and this benchmark reads version ${VERSION}`);
  return Array.isArray(entries) && entries.every(isEntry) ? entries : refuse("has a damaged entry");
}

/** What an entry fills in a report. A table of the paper has one row for a method, whatever its threads or its code. */
export function slotOf({ key, record }: Entry): string {
  return record.kind === "paper" ? toJson([record.system.id, record.method, record.parameter, record.inner]) : key;
}

/** Keeps the latest entry of each slot. */
export function mergeEntries(entries: readonly Entry[]): Entry[] {
  const latest = new Map<string, Entry>();
  for (const entry of entries) {
    const slot = slotOf(entry);
    if (entry.date >= (latest.get(slot)?.date ?? "")) latest.set(slot, entry);
  }
  return [...latest.values()];
}

/** The merged entries of results.json files, or of their folders. */
export function readResults(paths: readonly string[]): Entry[] {
  const files = paths.map((path) => (statSync(path).isDirectory() ? join(path, "results.json") : path));
  return mergeEntries(files.flatMap((file) => resultsFromJson(readFileSync(file, "utf8"), file)));
}
