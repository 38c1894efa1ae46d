import type { CsrMatrix } from "@spal/kernels";
import type { Split } from "@spal/solvers";
import type { Diagnosis, Estimate } from "@spal/solvers/diagnostics";
import { UsageError } from "../status";
import { formatNumber } from "../terminal/format";
import type { Page, Row } from "../terminal/page";
import type { FactorFacts } from "./factor";
import type { InspectFlags } from "./flags";

/** The estimates are made unasked only for a factor with at most so many entries, which takes a few seconds. */
const QUICK_ENTRIES = 2e6;

export function checkDiagnosticFlags({ diagnostics, omega }: InspectFlags): void {
  if (diagnostics === false && omega !== undefined) throw new UsageError("--omega does not go with --no-diagnostics.");
}

/** The estimates, if they are asked for or are quick to make. */
export async function estimateConvergence(
  K: CsrMatrix,
  { multipliers }: Split,
  factor: FactorFacts | undefined,
  { omega, diagnostics }: InspectFlags,
): Promise<Diagnosis | undefined> {
  const isQuick = multipliers.length > 0 && factor !== undefined && factor.entries <= QUICK_ENTRIES;
  if (!(diagnostics ?? (omega !== undefined || isQuick))) return undefined;
  const { diagnose } = await import("@spal/solvers/diagnostics");
  return diagnose({ K, multipliers }, { omega });
}

/** JSON has no infinite numbers, so those become the strings that `Number` reads back. */
export const spellInfinities = (diagnosis: Diagnosis | undefined): unknown =>
  diagnosis &&
  JSON.parse(
    JSON.stringify(diagnosis, (_, value) =>
      typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
    ),
  );

function formatEstimate({ estimate, settled }: Estimate): string {
  if (Math.abs(estimate) === Infinity) return estimate > 0 ? "∞" : "−∞";
  // Three digits would round a slow contraction to 1.
  const gap = 1 - estimate;
  const digits = gap > 0 && gap < 0.01 ? `1 − ${formatNumber(gap)}` : formatNumber(estimate);
  return `${settled ? "about" : "roughly"} ${digits}`;
}

function describeRange(limit: Estimate): string {
  if (limit.estimate === Infinity) return "SPAL converges for every ω > 0";
  return limit.estimate === 0 ? "none is guaranteed" : `SPAL converges for ω below ${formatEstimate(limit)}`;
}

function describeDiagnosis({ eta, omegaLimit, omega, contraction, barzilaiBorwein: bb }: Diagnosis): Row[] {
  const at = `at ω = ${formatNumber(omega)}`;
  const why = (ratio: Estimate): string =>
    ratio.estimate === Infinity ? "M is not positive definite" : `its ratio is ${formatEstimate(ratio)}`;
  return [
    eta && ["η", formatEstimate(eta)],
    omegaLimit && ["range of ω", describeRange(omegaLimit)],
    contraction && ["contraction", `${formatEstimate(contraction)} for each exact outer step ${at}`],
    bb && ["BB condition", `${bb.holds ? "holds" : "fails"} ${at}: ${why(bb.ratio)}`],
    bb?.holds === false && ["", "it is sufficient only, and SPALBB often converges without it"],
  ];
}

export function printConvergence(page: Page, diagnosis: Diagnosis): void {
  page.gap().heading("Convergence (estimates, for Q = I)").table(describeDiagnosis(diagnosis));
  for (const note of diagnosis.notes) page.paragraph(note);
}
