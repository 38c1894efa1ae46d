import type { InnerReport } from "@spal/core";
import { check } from "@spal/kernels";

const refuse = (what: string, value: unknown): never =>
  check.refuse("inner", `a solver whose solve returns ${what}`, value);

/** A plug-in in plain JavaScript has had no compiler to check what it returns. */
export function checkReport(report: InnerReport): InnerReport {
  if (!Number.isInteger(report?.steps)) refuse("{ steps } with a whole number", report?.steps);
  const { accuracy = 0, breakdown = "", residual } = report;
  if (typeof accuracy !== "number") refuse("a number as accuracy, or none", accuracy);
  if (typeof breakdown !== "string") refuse("a sentence as breakdown, or none", breakdown);
  if (residual !== undefined && typeof residual?.view !== "function") {
    refuse("a vector of the space as residual, or none", residual);
  }
  return report;
}
