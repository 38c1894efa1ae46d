// The diagonal of a saddle-point matrix, and the scaling that follows from it. All arrays are f64.
import { get, put } from "../single/rows";
import { firstEntry, Part } from "./part";

/** Adds the diagonal of a part on the diagonal to `diagonal`. */
export function addDiagonal(first: i32, last: i32, address: usize, diagonal: usize): void {
  const part = changetype<Part>(address);
  for (let i = first; i < last; i++) {
    const j = i * part.nodeStride;
    const end = firstEntry(part, i + 1);
    let low = firstEntry(part, i);
    for (let high = end; low < high; ) {
      const middle = (low + high) >>> 1;
      if (get<i32>(part.column, middle) < j) low = middle + 1;
      else high = middle;
    }
    if (low === end || get<i32>(part.column, low) !== j) continue;
    for (let copy = 0, at = part.top + j; copy < part.copies; copy++, at += part.copyStride) {
      put<f64>(diagonal, at, get<f64>(diagonal, at) + get<f64>(part.value, low));
    }
  }
}

/** scale = 1/√|diagonal|. Returns how many of the entries are zero. */
export function scaleByDiagonal(size: i32, diagonal: usize, scale: usize): i32 {
  let zeros = 0;
  for (let i = 0; i < size; i++) {
    zeros += (get<f64>(diagonal, i) === 0) as i32;
    put<f64>(scale, i, 1 / sqrt(abs(get<f64>(diagonal, i))));
  }
  return zeros;
}

/** out[i] = Σⱼ (aᵢⱼ·scale[j])² for the lower left part. */
export function schurDiagonal(first: i32, last: i32, address: usize, scale: usize, out: usize): void {
  const part = changetype<Part>(address);
  for (let i = first; i < last; i++) {
    let sum: f64 = 0;
    for (let k = firstEntry(part, i), end = firstEntry(part, i + 1); k < end; k++) {
      const scaled = get<f64>(part.value, k) * get<f64>(scale, get<i32>(part.column, k));
      sum += scaled * scaled;
    }
    put<f64>(out, i, sum);
  }
}

/** scale ← 1/scale², which is the size of the pivot again. */
export function pivotsFromScale(first: i32, last: i32, scale: usize): void {
  for (let i = first; i < last; i++) put<f64>(scale, i, 1 / get<f64>(scale, i) / get<f64>(scale, i));
}

/** Whether each node's entries of a vector agree in all copies, to the fraction `same`. */
export function vectorRepeats(nodes: i32, copies: i32, nodeStride: i32, copyStride: i32, same: f64, v: usize): bool {
  for (let node = 0; node < nodes; node++) {
    const entry = get<f64>(v, node * nodeStride);
    for (let copy = 1; copy < copies; copy++) {
      if (abs(get<f64>(v, node * nodeStride + copy * copyStride) - entry) > same * abs(entry)) return false;
    }
  }
  return true;
}
