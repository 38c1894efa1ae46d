import { columnAt, ENTRY, endOf, get, put, startOf, valueAt } from "./rows";

// @inline
function term(entry: usize, x: usize): v128 {
  return f32x4.mul(v128.load32_splat(entry, 4), get<v128>(x, columnAt(entry)));
}

/** One row times the four vectors in the lanes of x. */
// @inline
export function rowTimesLanes(table: usize, row: i32, x: usize): v128 {
  const end = endOf(table, row);
  let entry = startOf(table, row);
  let sum = f32x4.splat(0);
  for (; entry + 3 * ENTRY < end; entry += 4 * ENTRY) {
    const low = f32x4.add(term(entry, x), term(entry + ENTRY, x));
    sum = f32x4.add(sum, f32x4.add(low, f32x4.add(term(entry + 2 * ENTRY, x), term(entry + 3 * ENTRY, x))));
  }
  for (; entry < end; entry += ENTRY) sum = f32x4.add(sum, term(entry, x));
  return sum;
}

/** out = base + sign·Ax in each lane. A base at address 0 is zero. */
export function multiplyLanes(first: i32, last: i32, A: usize, x: usize, base: usize, sign: f32, out: usize): void {
  for (let i = first; i < last; i++) {
    const product = f32x4.mul(f32x4.splat(sign), rowTimesLanes(A, i, x));
    put<v128>(out, i, base === 0 ? product : f32x4.add(get<v128>(base, i), product));
  }
}

// @inline
function scalarTerm(entry: usize, x: usize, stride: i32): f32 {
  return valueAt(entry) * get<f32>(x, columnAt(entry) * stride);
}

/** The same for one vector, whose entries lie `inStride` floats apart in x, and `outStride` apart in base and out. */
export function multiplyScalars(
  first: i32,
  last: i32,
  A: usize,
  x: usize,
  inStride: i32,
  base: usize,
  sign: f32,
  out: usize,
  outStride: i32,
): void {
  for (let i = first; i < last; i++) {
    const end = endOf(A, i);
    let entry = startOf(A, i);
    let sum: f32 = 0;
    for (; entry + ENTRY < end; entry += 2 * ENTRY) {
      sum += scalarTerm(entry, x, inStride) + scalarTerm(entry + ENTRY, x, inStride);
    }
    if (entry < end) sum += scalarTerm(entry, x, inStride);
    put<f32>(out, i * outStride, (base === 0 ? 0 : get<f32>(base, i * outStride)) + sign * sum);
  }
}
