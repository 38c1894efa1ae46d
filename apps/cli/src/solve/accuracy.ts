// How far a solution can be trusted, in plain words.
import { counted, formatNumber } from "../terminal/format";
import type { Row } from "../terminal/page";
import { formatPositions } from "../terminal/split";
import type { Outcome } from "./summary";

function describeDigits({ errorEstimate, trustedDigits: digits = 0, converged }: Outcome): Row {
  if (errorEstimate === undefined) {
    return converged && ["accuracy", "not estimated: the error may be far larger than the residual"];
  }
  const trust = digits === 0 ? "trust no digit" : `trust ${counted(digits, "digit")} of the largest entries`;
  return [
    "accuracy",
    Number.isFinite(errorEstimate) ? `${trust} (estimated error ${formatNumber(errorEstimate)})` : trust,
  ];
}

export function describeAccuracy(outcome: Outcome): Row[] {
  const { backwardError, contradictingRows = [] } = outcome;
  const rows = contradictingRows.map((row) => row - 1);
  return [
    backwardError !== undefined && [
      "backward",
      `exact if each entry of K and b changes by ${formatNumber(backwardError)} of itself`,
    ],
    describeDigits(outcome),
    rows.length > 0 && ["conflict", `${counted(rows.length, "row")}: ${formatPositions(rows, rows.length)}`],
  ];
}
