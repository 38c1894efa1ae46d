import { groupBy, sortedBy } from "../collections";
import { CREDIT, counterpart, countRatio, methodTitle } from "../paper/published";
import { type PaperRecord, unknowns } from "../results/records";
import { geometricMean } from "../statistics";
import { count, duration, exponential, figures, ratio, type Table, words } from "./table";

/** One table for each problem and viscosity, as in the paper. */
export function paperTables(records: readonly PaperRecord[]): Table[] {
  return groupBy(records, ({ system }) => `${system.problem} ${system.viscosity}`).map((runs) => ({
    title: `${runs[0].system.problem}, ν = ${runs[0].system.viscosity}`,
    columns: [
      ...figures("Level"),
      ...words("Method"),
      ...figures("Outer", "Paper", "Total", "Paper", "Ratio", "Time", "Paper", "Residual", "Paper"),
      ...words("Note"),
    ],
    rows: sortedBy(runs, ({ system }) => unknowns(system)).map((run) => {
      const published = counterpart(run);
      const notes = [
        !run.converged && run.reason,
        published?.converged === false && "failed in the paper",
        run.parameter === "auto" && published && `against ω = ${Number(published.parameter).toExponential()}`,
      ];
      return [
        count(run.system.level),
        methodTitle(run),
        ...[run.outer, published?.outer, run.total, published?.total].map(count),
        ratio(countRatio(run)),
        ...[run.seconds, published?.seconds].map(duration),
        ...[run.residual, published?.residual].map(exponential),
        notes.filter(Boolean).join("; "),
      ];
    }),
  }));
}

export function agreementTable(records: readonly PaperRecord[]): Table {
  return {
    title: "Total steps over the published totals",
    note: `Ratios are over the runs that converged both here and in the paper, and an automatic ω is set against the best published one. The default solve goes to 1e-10, and all else to 1e-6. ${CREDIT}`,
    columns: [
      ...words("Method"),
      ...figures("Runs", "Converged", "In the paper", "Least", "Geometric mean", "Most", "Within 15%"),
    ],
    rows: groupBy(records, methodTitle).map((runs) => {
      const ratios = runs.map((run) => countRatio(run)).filter(Number.isFinite);
      const published = runs.flatMap((run) => counterpart(run) ?? []);
      const close = ratios.filter((value) => Math.abs(value - 1) <= 0.15);
      return [
        methodTitle(runs[0]),
        count(runs.length),
        count(runs.filter((run) => run.converged).length),
        published.length > 0 ? count(published.filter((run) => run.converged).length) : "",
        ...[Math.min(...ratios), geometricMean(ratios), Math.max(...ratios)].map(ratio),
        ratios.length > 0 ? `${close.length} of ${ratios.length}` : "",
      ];
    }),
  };
}
