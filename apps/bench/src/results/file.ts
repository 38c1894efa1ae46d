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
  return named && KINDS.some((kind) => kind === record?.kind);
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

/** Keeps the latest entry of each key. */
export function mergeEntries(entries: readonly Entry[]): Entry[] {
  const latest = new Map<string, Entry>();
  for (const entry of entries) if (entry.date >= (latest.get(entry.key)?.date ?? "")) latest.set(entry.key, entry);
  return [...latest.values()];
}
