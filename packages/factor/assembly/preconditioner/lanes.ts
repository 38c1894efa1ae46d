// Vectors of four f32 lanes for each node. `unknown` is the i32 array that names the unknown in each lane, or −1.
import { get, put } from "@spal/kernels/assembly/matrix/float32/rows";

/** lanes = factor·scale∘b, for f64 arrays b and scale. */
export function pack(first: i32, last: i32, unknown: usize, b: usize, scale: usize, factor: f64, lanes: usize): void {
  for (let k = 4 * first; k < 4 * last; k++) {
    const i = get<i32>(unknown, k);
    put<f32>(lanes, k, i < 0 ? 0 : ((get<f64>(b, i) * get<f64>(scale, i) * factor) as f32));
  }
}

/** x = factor·scale∘lanes. */
export function unpack(first: i32, last: i32, unknown: usize, lanes: usize, scale: usize, factor: f64, x: usize): void {
  for (let k = 4 * first; k < 4 * last; k++) {
    const i = get<i32>(unknown, k);
    if (i >= 0) put<f64>(x, i, (get<f32>(lanes, k) as f64) * factor * get<f64>(scale, i));
  }
}

/** The largest size in scale∘b. */
export function largestScaled(size: i32, b: usize, scale: usize): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < size; i++) {
    const entry = abs(get<f64>(b, i) * get<f64>(scale, i));
    if (entry > largest) largest = entry;
  }
  return largest;
}

/** lanes −= x. Returns the largest size in any lane, or NaN if there is one. */
export function subtractAndMeasure(nodes: i32, x: usize, lanes: usize): f32 {
  let most = f32x4.splat(0);
  for (let i = 0; i < nodes; i++) {
    const difference = f32x4.sub(get<v128>(lanes, i), get<v128>(x, i));
    put<v128>(lanes, i, difference);
    most = f32x4.max(most, f32x4.abs(difference));
  }
  const low = max(f32x4.extract_lane(most, 0), f32x4.extract_lane(most, 1));
  return max(low, max(f32x4.extract_lane(most, 2), f32x4.extract_lane(most, 3)));
}

// @inline
export function sumOfLanes(lanes: v128): f32 {
  const low = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
}

export function innerProduct(nodes: i32, x: usize, y: usize): f64 {
  let sum = f64x2.splat(0);
  for (let i = 0; i < nodes; i++) {
    const terms = f32x4.mul(get<v128>(x, i), get<v128>(y, i));
    sum = f64x2.add(sum, f64x2.promote_low_f32x4(f32x4.add(terms, f32x4.shuffle(terms, terms, 2, 3, 0, 1))));
  }
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** out = x + αy. */
export function addMultiple(first: i32, last: i32, out: usize, x: usize, alpha: f32, y: usize): void {
  for (let i = first; i < last; i++)
    put<v128>(out, i, f32x4.add(get<v128>(x, i), f32x4.mul(f32x4.splat(alpha), get<v128>(y, i))));
}

/** Clears the lanes of x in which the mask is zero. */
export function maskLanes(first: i32, last: i32, mask: usize, x: usize): void {
  for (let i = first; i < last; i++)
    put<v128>(x, i, v128.and(get<v128>(x, i), f32x4.ne(get<v128>(mask, i), f32x4.splat(0))));
}

/** Numbers in [−1, 1] that look random and depend only on their place. */
export function randomize(first: i32, last: i32, lanes: usize): void {
  for (let k = 4 * first; k < 4 * last; k++) {
    let bits = (k + 1) * 1664525;
    bits = (bits ^ (bits >>> 15)) * 747796405;
    bits = (bits ^ (bits >>> 13)) * 277803737;
    put<f32>(lanes, k, (bits as f32) / 2147483648);
  }
}

/** Copies every `stride`th f32 to an f64 array. */
export function widen(count: i32, from: usize, stride: i32, x: usize): void {
  for (let i = 0; i < count; i++) put<f64>(x, i, get<f32>(from, stride * i) as f64);
}

/** The other way round. */
export function narrow(count: i32, x: usize, stride: i32, to: usize): void {
  for (let i = 0; i < count; i++) put<f32>(to, stride * i, get<f64>(x, i) as f32);
}

/** out += weight∘x. */
export function addWeighted(first: i32, last: i32, weight: usize, x: usize, out: usize): void {
  for (let i = first; i < last; i++) {
    put<v128>(out, i, f32x4.add(get<v128>(out, i), f32x4.mul(f32x4.splat(get<f32>(weight, i)), get<v128>(x, i))));
  }
}

/** out = weight∘x. They may be the same. */
export function weighLanes(first: i32, last: i32, weight: usize, x: usize, out: usize): void {
  for (let i = first; i < last; i++) put<v128>(out, i, f32x4.mul(f32x4.splat(get<f32>(weight, i)), get<v128>(x, i)));
}
