import { judge, type Target } from "../targets/target";
import { figures, plural, ratio, type Table, words } from "./table";

export function targetsTable(targets: readonly Target[]): Table {
  return {
    title: "Targets",
    note: "A figure is that of the worst case unless it is a mean. Targets with no measurement are left out.",
    columns: [...words("Figure"), ...figures("Target", "Measured"), ...words("Outcome", "Covers", "Worst case")],
    rows: targets.flatMap((target) => {
      const { claim, sense, bound, needs, format = ratio } = target;
      const { outcome, value, worst, covered } = judge(target);
      if (worst === undefined) return [];
      const coverage = needs ? `${covered} of ${needs.count} ${needs.of}` : plural(covered, "system");
      const goal = `${sense === "at most" ? "≤" : "≥"} ${format(bound)}`;
      return [[claim, goal, format(value) || "failed", outcome, coverage, worst.name]];
    }),
  };
}
