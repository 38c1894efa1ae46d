// The right-hand sides that a file holds beside its matrices. K·1 stands in only where there is none.
import { existsSync } from "node:fs";
import { FileError, type MatrixFile, type Variable } from "@spal/io/node";
import { describeVariable, findVariable, type Reader, readColumns, refuseFile, type Sourced } from "../files/reader";
import { formatCount, listed } from "../terminal/format";
import type { Row } from "../terminal/page";
import type { SystemFlags } from "./flags";
import { nameOfOnes, ONES } from "./system";

export type Columns = Sourced<Float64Array[]>;
export type RightHandSides = Columns & { readonly origins: Row[] };

/** The value of --rhs that asks for K·1 whatever the files hold, unless a file has that name. */
const ASK_FOR_ONES = "ones";

export const asksForOnes = (rhs: string | undefined): boolean => rhs === ASK_FOR_ONES && !existsSync(rhs);

const SURE_NAME = /(^|\.)(b|rhs|RHS|Rhs|f|g|Vec\d+)$/;
const LIKELY_NAME = /(^|\.)([BF]|[bf][_\d].*)$|rhs|load/i;

const isVector = ({ rows, columns }: Variable): boolean => Math.min(rows, columns) === 1 && rows * columns > 1;

export const hasLength = (variable: Variable | undefined, length: number): boolean =>
  variable?.rows === length || (variable?.rows === 1 && variable.columns === length);

/** A lone number called `b` or `g` is a width or gravity. */
function seemsRightHandSide(variable: Variable, size: number): boolean {
  const { name, rows, columns, kind, description } = variable;
  if (name.includes(".aux.") || description === "text") return false;
  if (SURE_NAME.test(name)) return rows * columns > 1 || (kind === "other" && rows * columns > 0);
  return LIKELY_NAME.test(name) && isVector(variable) && hasLength(variable, size);
}

/** Refuses a file that still holds something which was probably meant as the right-hand side. */
export function refusePassedOver(reader: Reader, file: MatrixFile, size: number): void {
  const meant = reader.unused(file).filter((variable) => seemsRightHandSide(variable, size));
  if (meant.length === 0) return;
  const fitting = meant.find((variable) => variable.kind !== "other" && hasLength(variable, size));
  const fault = fitting ? "that is not certain" : `the system needs ${formatCount(size)} real numbers`;
  refuseFile(
    file.name,
    `${meant.map(describeVariable).join(" or ")} seems to be the right-hand side, but ${fault}. ` +
      `Give one with --rhs ${fitting ? `${file.name}:${fitting.name}` : "FILE"}, or ask for ${ONES} with --rhs ${ASK_FOR_ONES}.`,
  );
}

/** Why K·1 stands in for a right-hand side, if the files of the matrices allow that. */
export function explainOnes(reader: Reader, files: readonly MatrixFile[], size: number): string {
  for (const file of files) refusePassedOver(reader, file, size);
  const hasVectors = files.some((file) => reader.unused(file).some((one) => isVector(one) && hasLength(one, size)));
  return `since ${hasVectors ? "no variable is called b, rhs or f" : "no right-hand side was given"}`;
}

/** The product of the matrix with ones, as the right-hand side that the report calls `label`. */
export function asOnes(product: Float64Array, label: string, flags: SystemFlags, reason?: string): RightHandSides {
  const source = nameOfOnes(flags);
  return { value: [product], source, origins: [[label, listed(source, reason)]] };
}

/** The variable that the library takes for the right-hand side of the file's matrix. */
export async function readBesideMatrix(file: MatrixFile, size: number): Promise<Columns | undefined> {
  const stored = await file.findRightHandSide().catch((error) => {
    if (!(error instanceof FileError) || error.option !== "variable") throw error;
    return refuseFile(file.name, `${error.reason} Name one with --rhs ${file.name}:VARIABLE.`);
  });
  return stored && readColumns(file, size, stored.name);
}

/** A variable `b` or `rhs` with a row for each unknown of a system in blocks. */
export async function readStacked(file: MatrixFile, size: number): Promise<Columns | undefined> {
  const names = ["b", "rhs", "RHS", "Rhs"].filter((name) => hasLength(findVariable(file, name), size));
  return names.length === 1 ? readColumns(file, size, names[0]) : undefined;
}
