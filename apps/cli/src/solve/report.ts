import { formatBytes } from "@spal/kernels";
import { counted, formatCount, formatNumber, formatSeconds, listed } from "../terminal/format";
import type { Page, Row } from "../terminal/page";
import { describeAccuracy } from "./accuracy";
import type { Outcome, Summary } from "./summary";

const MOST_COLUMNS_SHOWN = 12;

function describeMethod({ method, choices }: Summary): string {
  const { omega, initialOmega, omegaCuts = 0, delta, Q, inner, preconditioner, accelerated } = choices;
  return listed(
    method,
    omega !== undefined &&
      `ω = ${formatNumber(omega)}${initialOmega === undefined ? "" : ` (automatic, from ${formatNumber(initialOmega)})`}`,
    omegaCuts > 0 && `${counted(omegaCuts, "cut")} of ω`,
    delta !== undefined && `δ = ${formatNumber(delta)} (automatic)`,
    Q && { identity: "Q = I", given: "Q as given", equilibrated: "in equilibrated units" }[Q],
    inner !== undefined && (method === "inexact" || method === "spalbb") && `inner solver ${inner}`,
    preconditioner !== undefined && `preconditioner ${preconditioner}`,
    accelerated && "accelerated by FGMRES",
  );
}

function describeFactor({
  choices: { factorBytes, precision, symmetric, ordering, backendLibrary, factorizations = 0 },
}: Summary): Row {
  if (factorBytes === undefined) return undefined;
  const kind = `${symmetric ? "symmetric" : "LU"}, ${precision} precision, ${ordering} ordering`;
  return [
    "factor",
    listed(
      formatBytes(factorBytes),
      kind,
      backendLibrary !== undefined && `by ${backendLibrary}`,
      factorizations > 1 && `factored ${factorizations} times`,
    ),
  ];
}

function describeSteps({ method, outerIterations, totalIterations, innerMisses }: Summary): string {
  const total = formatCount(totalIterations);
  if (method === "gmres" || method === "bicgstab") return `${total} in ${counted(outerIterations, "cycle")}`;
  const misses = innerMisses > 0 && `${counted(innerMisses, "inner solve")} short of δ`;
  return listed(`${formatCount(outerIterations)} outer`, `${total} in all`, misses);
}

function headline({ converged, reason, columns }: Summary): string {
  if (columns.length === 1) return converged ? "Converged" : `Not converged: ${reason}`;
  const failures = columns.filter((column) => !column.converged).length;
  const all = `${formatCount(columns.length)} right-hand sides`;
  return converged ? `Converged for all ${all}` : `Not converged for ${formatCount(failures)} of ${all}`;
}

/** Where there are too many to show, those that failed come first. */
function describeColumns(columns: readonly Outcome[]): Row[] {
  const numbered = [...columns.entries()];
  if (columns.length > MOST_COLUMNS_SHOWN) numbered.sort(([, a], [, b]) => Number(a.converged) - Number(b.converged));
  const rows = numbered.slice(0, MOST_COLUMNS_SHOWN).map(([k, { reason, residual, totalIterations }]) => {
    return [`column ${k + 1}`, reason, formatNumber(residual), counted(totalIterations, "step")];
  });
  const rest = columns.length - rows.length;
  return [...rows, rest > 0 && ["…", `${formatCount(rest)} more, which --json lists`]];
}

export function printOutcome(page: Page, summary: Summary, generated: boolean): void {
  const { converged, residual, tolerance, seconds, out, kept, columns } = summary;
  const several = columns.length > 1;
  const times = Object.entries(seconds).map(([stage, time]) => {
    return `${formatSeconds(time)} ${stage === "read" && generated ? "generate" : stage}`;
  });
  page.gap().heading(headline(summary), converged ? "good" : "bad");
  page.table([
    [
      "residual",
      `‖b − K${summary.transpose ? "ᵀ" : ""}z‖ / ‖b‖ ${several ? "≤" : "="} ${formatNumber(residual)} (tolerance ${formatNumber(tolerance)})`,
    ],
    ...describeAccuracy(summary),
    ["method", describeMethod(summary)],
    describeFactor(summary),
    ["steps", describeSteps(summary)],
    ["time", times.join(", ")],
    out !== undefined && [
      "written",
      listed(out === "-" ? "standard output" : out, !converged && "with the best iterate"),
    ],
    kept !== undefined && [
      "kept",
      `${kept} as it was, since ${out ? "some columns are" : "the iterate is"} no better than the start`,
    ],
  ]);
  if (several) page.gap().table(describeColumns(columns));
  if (summary.choices.note) page.gap().paragraph(summary.choices.note);
  for (const warning of summary.warnings.slice(0, MOST_COLUMNS_SHOWN)) page.gap().paragraph(`Warning: ${warning}`);
  if (!converged) page.gap().paragraph(summary.message);
  page.print();
}
