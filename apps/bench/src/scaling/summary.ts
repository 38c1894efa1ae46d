import { distinct, groupBy, sortedBy } from "../collections";
import type { AssemblyRecord, ReadingRecord, RunFigures, SystemLabel } from "../results/records";
import { median, pairedRatio, type Spread } from "../statistics";

/** Some work at one size, beside a yardstick: SciPy's reading, or a solve. */
export interface Scaling {
  readonly system: SystemLabel;
  /** Bytes of the file, or entries of the matrix. */
  readonly size: number;
  readonly seconds: number;
  readonly peakBytes: number;
  readonly otherSeconds: number;
  readonly ratio: Spread;
  /** Time and memory for each unit of size, over those of the next smaller system of the family. Linear is 1. */
  readonly timeGrowth: number;
  readonly memoryGrowth: number;
  readonly note: string;
}

interface Round {
  readonly system: SystemLabel;
  readonly size: number;
  readonly own: RunFigures;
  readonly other: RunFigures;
}

export const readingScaling = (records: readonly ReadingRecord[]): Scaling[] =>
  summarise(records.map(({ system, bytes, ours, scipy }) => ({ system, size: bytes, own: ours, other: scipy })));

export const assemblyScaling = (records: readonly AssemblyRecord[]): Scaling[] =>
  summarise(
    records.map(({ system, assembly, solve }) => ({ system, size: system.entries, own: assembly, other: solve })),
  );

function summarise(all: readonly Round[]): Scaling[] {
  return groupBy(all, ({ system }) => `${system.problem} ${system.viscosity}`).flatMap((family) => {
    const bySize = groupBy(
      sortedBy(family, ({ size }) => size),
      ({ system }) => system.id,
    );
    const rows = bySize.map((rounds) => ({
      system: rounds[0].system,
      size: rounds[0].size,
      seconds: median(rounds.flatMap(({ own }) => own.seconds ?? [])),
      peakBytes: median(rounds.flatMap(({ own }) => own.peakBytes ?? [])),
      otherSeconds: median(rounds.flatMap(({ other }) => other.seconds ?? [])),
      ratio: pairedRatio(rounds.map(({ own, other }) => [own.seconds, other.seconds])),
      note: distinct(rounds.flatMap(({ own, other }) => [own.note ?? [], other.note ?? []].flat())).join("; "),
    }));
    return rows.map((row, k) => {
      const growth = (figure: "seconds" | "peakBytes"): number =>
        k === 0 ? Number.NaN : row[figure] / row.size / (rows[k - 1][figure] / rows[k - 1].size);
      return { ...row, timeGrowth: growth("seconds"), memoryGrowth: growth("peakBytes") };
    });
  });
}
