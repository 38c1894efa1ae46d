import type { CsrMatrix } from "@spal/kernels";
import { counted, formatCount } from "../terminal/format";

/**
 * A solve takes time and memory for each row, whether or not it has entries, so a file of a few bytes could ask for
 * minutes and gigabytes. This many rows take a second or two.
 */
const MOST_UNBACKED_ROWS = 2 ** 19;
const ROWS_PER_ENTRY = 16;

/** What is wrong with a system of this order whose matrices have far too few entries for it, if they have. */
export function describeEmptiness(order: number, matrices: readonly (CsrMatrix | undefined)[]): string | undefined {
  const entries = matrices.reduce((sum, matrix) => sum + (matrix?.entries ?? 0), 0);
  if (order <= MOST_UNBACKED_ROWS + ROWS_PER_ENTRY * entries) return undefined;
  const size = `The system has ${counted(order, "row")} but only ${counted(entries, "entry", "entries")}`;
  return `${size}, so at least ${formatCount(order - 2 * entries)} rows are empty. Check its size and its indices.`;
}
