// Products of one strip with a vector.
import { bytes } from "./layout";

// @inline
function plusColumn<T>(sum: v128, column: usize, factor: usize): v128 {
  return v128.add<T>(sum, v128.mul<T>(v128.load(column), v128.load_splat<T>(factor)));
}

/** One vector of rows of `subtractStripProduct`. Four sums hide the latency of the additions. */
// @inline
function subtractRows<T>(y: usize, rows: usize, depth: i32, x: usize): void {
  let sum0 = i32x4.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  const end = x + bytes<T>(depth);
  for (const whole = x + bytes<T>(depth & ~3); x !== whole; x += bytes<T>(4)) {
    sum0 = v128.add<T>(sum0, v128.mul<T>(v128.load(rows), v128.load_splat<T>(x)));
    sum1 = v128.add<T>(sum1, v128.mul<T>(v128.load(rows, 4 * sizeof<T>()), v128.load_splat<T>(x, sizeof<T>())));
    sum2 = v128.add<T>(sum2, v128.mul<T>(v128.load(rows, 8 * sizeof<T>()), v128.load_splat<T>(x, 2 * sizeof<T>())));
    sum3 = v128.add<T>(sum3, v128.mul<T>(v128.load(rows, 12 * sizeof<T>()), v128.load_splat<T>(x, 3 * sizeof<T>())));
    rows += bytes<T>(16);
  }
  for (; x !== end; x += bytes<T>(1)) {
    sum0 = plusColumn<T>(sum0, rows, x);
    rows += bytes<T>(4);
  }
  v128.store(y, v128.sub<T>(v128.load(y), v128.add<T>(v128.add<T>(sum0, sum1), v128.add<T>(sum2, sum3))));
}

/** y ← y − S·x, for the four numbers at y and the first `depth` columns of the strip S. */
export function subtractStripProduct<T>(y: usize, strip: usize, depth: i32, x: usize): void {
  subtractRows<T>(y, strip, depth, x);
  if (sizeof<T>() === 8) subtractRows<T>(y + 16, strip + 16, depth, x);
}

// @inline
function columnProduct<T>(column: usize, top: v128, bottom: v128): v128 {
  const product = v128.mul<T>(v128.load(column), top);
  return sizeof<T>() === 8 ? v128.add<T>(product, v128.mul<T>(v128.load(column, 16), bottom)) : product;
}

/**
 * Adds Sᵀ·x to `sums`, for the four numbers at x and the first `depth` columns of the strip S. Each sum is a vector
 * whose lanes `sumOfLanes` adds up at the end. The strip is read backwards, as a back substitution reads the strips.
 */
export function addTransposedStripProduct<T>(sums: usize, strip: usize, depth: i32, x: usize): void {
  const top = v128.load(x);
  const bottom = sizeof<T>() === 8 ? v128.load(x, 16) : top;
  let sum = sums + 16 * <usize>depth;
  let column = strip + bytes<T>(4 * depth);
  for (let odd = depth & 3; odd > 0; odd--) {
    column -= bytes<T>(4);
    sum -= 16;
    v128.store(sum, v128.add<T>(v128.load(sum), columnProduct<T>(column, top, bottom)));
  }
  while (sum !== sums) {
    column -= bytes<T>(16);
    sum -= 64;
    v128.store(sum, v128.add<T>(v128.load(sum, 48), columnProduct<T>(column + bytes<T>(12), top, bottom)), 48);
    v128.store(sum, v128.add<T>(v128.load(sum, 32), columnProduct<T>(column + bytes<T>(8), top, bottom)), 32);
    v128.store(sum, v128.add<T>(v128.load(sum, 16), columnProduct<T>(column + bytes<T>(4), top, bottom)), 16);
    v128.store(sum, v128.add<T>(v128.load(sum), columnProduct<T>(column, top, bottom)));
  }
}

// @inline
export function sumOfLanes<T extends number>(vector: usize): T {
  const pair = load<T>(vector) + load<T>(vector, sizeof<T>());
  return sizeof<T>() === 8 ? pair : pair + (load<T>(vector, 8) + load<T>(vector, 12));
}
