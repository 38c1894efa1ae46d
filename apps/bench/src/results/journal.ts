import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { isEntry, parseJson, slotOf, toJson } from "./file";
import type { Entry, Environment, Measurement } from "./records";

export interface JournalOptions {
  /** Sets the earlier journal aside. */
  readonly fresh?: boolean;
  /** Resumes from what another build of the library measured, too. */
  readonly anyBuild?: boolean;
  /** Seconds after which no new measurement starts. */
  readonly budget?: number;
}

/** Ends a run between two measurements. */
export class BudgetSpent extends Error {}

const comparable = (a: Environment, b: Environment, anyBuild = false): boolean =>
  (anyBuild || a.build === b.build) && a.processor === b.processor && a.cores === b.cores && a.node === b.node;

/** Appends each measurement to a file as it ends, and never repeats one that the file holds. */
export class Journal {
  environment: Environment;
  /** The entries that this run asked for, whether measured or resumed. */
  readonly requested = new Map<string, Entry>();
  resumed = 0;
  private measured = 0;
  private readonly known = new Map<string, Entry>();
  private readonly path: string;
  private readonly deadline: number;

  constructor(folder: string, environment: Environment, options: JournalOptions = {}) {
    this.environment = environment;
    this.path = join(folder, "journal.jsonl");
    this.deadline = performance.now() + 1000 * (options.budget ?? Infinity);
    mkdirSync(folder, { recursive: true });
    if (!existsSync(this.path)) return;
    if (options.fresh) {
      renameSync(this.path, join(folder, `journal-until-${Date.now()}.jsonl`));
      return;
    }
    for (const entry of readFileSync(this.path, "utf8").split("\n").map(parseJson).filter(isEntry)) {
      if (comparable(entry.environment, environment, options.anyBuild)) this.known.set(entry.key, entry);
    }
  }

  /** All that is valid in the folder, from this run and, where it has nothing in their place, from earlier ones. */
  get entries(): Entry[] {
    const all = [...this.known.values(), ...this.requested.values()];
    return [...new Map(all.map((entry) => [slotOf(entry), entry])).values()];
  }

  /** The record with this key, from the journal or else by measuring it. */
  async measure<Result extends Measurement>(
    key: readonly unknown[],
    work: () => Result | Promise<Result>,
  ): Promise<Result> {
    let entry = this.known.get(JSON.stringify(key));
    if (entry === undefined) {
      this.checkBudget();
      entry = this.entry(key, await work());
      // The leading line break ends a line that an interruption left torn.
      appendFileSync(this.path, `\n${toJson(entry)}`, { flush: true });
      this.known.set(entry.key, entry);
      this.measured++;
    } else if (!this.requested.has(entry.key)) {
      this.resumed++;
    }
    this.requested.set(entry.key, entry);
    return entry.record as Result;
  }

  /** Adds a record to the results of this run alone, for what may have changed by the next. */
  mention(key: readonly unknown[], record: Measurement): void {
    const entry = this.entry(key, record);
    this.requested.set(entry.key, entry);
  }

  /** Even the smallest budget allows one measurement, so that every run makes progress. */
  checkBudget(): void {
    if (this.measured > 0 && performance.now() > this.deadline) throw new BudgetSpent();
  }

  private entry(key: readonly unknown[], record: Measurement): Entry {
    const { environment } = this;
    return {
      key: JSON.stringify(key),
      date: new Date().toISOString(),
      environment,
      record: JSON.parse(toJson(record)),
    };
  }
}
