import { type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import { ROWS_PER_CALL, wasm } from "./module";

/** The scaled matrix is diag(rowScale)·A·diag(columnScale). */
export interface Scaling {
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

/** A pass halves the logarithm of each imbalance, so one that was within this factor leaves at most its square root. */
const BALANCED = 32;
const MOST_PASSES = 12;

/** Divides each scale by the square root of its line's largest scaled entry. Returns the worst imbalance found. */
function rebalance(scale: Float64Array, largest: Float64Array): number {
  let worst = 1;
  for (let i = 0; i < scale.length; i++) {
    const size = largest[i] * scale[i];
    if (size === 0) continue;
    scale[i] /= Math.sqrt(size);
    worst = Math.max(worst, size, 1 / size);
  }
  return worst;
}

/**
 * Scales rows and columns so that the largest entry of each is close to 1 (Ruiz, 2001). If |A| is symmetric, the
 * two scalings are equal. An empty line takes the typical scale of the others.
 */
export function equilibrate(A: HeapMatrix): Scaling {
  const { rows, rowStart, column, value } = A;
  return withArena((arena) => {
    const addresses = Array.from({ length: 4 }, () => arena.allocate(8 * rows));
    const { scaledMaxima } = wasm.exports;
    const [rowScale, columnScale, rowMax, columnMax] = addresses.map((address) => heap.f64(address, rows));
    rowScale.fill(1);
    columnScale.fill(1);
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      columnMax.fill(0);
      for (let first = 0; first < rows; first += ROWS_PER_CALL) {
        scaledMaxima(first, Math.min(first + ROWS_PER_CALL, rows), rowStart, column, value, ...addresses);
      }
      if (Math.max(rebalance(rowScale, rowMax), rebalance(columnScale, columnMax)) <= BALANCED) break;
    }
    return { rowScale: fillEmpty(rowScale.slice(), rowMax), columnScale: fillEmpty(columnScale.slice(), columnMax) };
  });
}

function fillEmpty(scale: Float64Array, largest: Float64Array): Float64Array {
  if (!largest.includes(0)) return scale;
  const others = scale.filter((_, i) => largest[i] > 0).sort();
  return scale.map((own, i) => (largest[i] > 0 ? own : (others[others.length >> 1] ?? 1)));
}
