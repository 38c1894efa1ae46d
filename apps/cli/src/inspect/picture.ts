import type { CsrMatrix } from "@spal/kernels";
import { forEachNonzero } from "./entries";

/** Up to this size, each entry is shown by its sign. */
const MOST_SIGNS = 20;
/** The most dots along the longer side. A Braille character has 2 × 4, which makes them square in a terminal. */
const DOTS = 72;
const BRAILLE = 0x2800;
/** The bit of each dot of a Braille character, by row and column. */
const BITS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

function drawSigns(A: CsrMatrix): string[] {
  return A.toDense().map((row) => ` ${row.map((value) => "−·+"[Math.sign(value) + 1]).join(" ")} `);
}

function drawDots(A: CsrMatrix): string[] {
  const shrink = Math.min(1, DOTS / Math.max(A.rows, A.columns));
  const dot = (index: number): number => Math.floor(shrink * index);
  const [height, width] = [(dot(A.rows - 1) >> 2) + 1, (dot(A.columns - 1) >> 1) + 1];
  const cells = Array.from({ length: height }, () => new Array<number>(width).fill(BRAILLE));
  forEachNonzero(A, (i, j) => {
    const [down, across] = [dot(i), dot(j)];
    cells[down >> 2][across >> 1] |= BITS[down & 3][across & 1];
  });
  return cells.map((line) => String.fromCharCode(...line));
}

/** The sparsity pattern in a frame, as lines of text. A matrix without rows or columns has none. */
export function drawPattern(A: CsrMatrix): string[] {
  if (A.rows * A.columns === 0) return [];
  const lines = Math.max(A.rows, A.columns) <= MOST_SIGNS ? drawSigns(A) : drawDots(A);
  const edge = "─".repeat(lines[0].length);
  return [`┌${edge}┐`, ...lines.map((line) => `│${line}│`), `└${edge}┘`];
}
