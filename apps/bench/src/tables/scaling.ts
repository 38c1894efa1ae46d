import type { Scaling } from "../scaling/summary";
import { count, decimal, duration, figures, megabytes, ratio, type Table, withQuartiles, words } from "./table";

const GROWTH = "Growth is the cost for each unit of size over that of the row above: 1 is linear.";

const sharedColumns = (other: string) => [
  ...figures("Time", other, "Ratio", "Added memory", "Time growth", "Memory growth"),
  ...words("Note"),
];

const sharedCells = (row: Scaling): string[] => [
  duration(row.seconds),
  duration(row.otherSeconds),
  withQuartiles(row.ratio),
  megabytes(row.peakBytes),
  ratio(row.timeGrowth),
  ratio(row.memoryGrowth),
  row.note,
];

export const readingTable = (rows: readonly Scaling[]): Table => ({
  title: "Reading Matrix Market",
  note: `From the file to CSR, in a new process. ${GROWTH}`,
  columns: [...words("System"), ...figures("File", "MB/s"), ...sharedColumns("SciPy")],
  rows: rows.map((row) => [
    row.system.name,
    megabytes(row.size),
    decimal(row.size / row.seconds / 1e6),
    ...sharedCells(row),
  ]),
});

export const assemblyTable = (rows: readonly Scaling[]): Table => ({
  title: "One assembly against one solve",
  note: `For the Navier-Stokes problems, an assembly is G and f for a new wind, as in each Picard step. ${GROWTH}`,
  columns: [...words("System"), ...figures("Entries"), ...sharedColumns("Solve")],
  rows: rows.map((row) => [row.system.name, count(row.size), ...sharedCells(row)]),
});
