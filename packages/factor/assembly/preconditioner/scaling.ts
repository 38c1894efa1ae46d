// The diagonal of a saddle-point matrix, and the scaling that follows from it. Arrays are f64 unless said.
import { firstEntry, rowFor, StoredBlock } from "@spal/kernels/assembly/matrix/blocked/block";
import { get, put } from "@spal/kernels/assembly/matrix/float32/rows";

/** Adds the diagonal of a block on the diagonal to `diagonal`. */
export function addDiagonal(first: i32, last: i32, address: usize, diagonal: usize): void {
  const block = changetype<StoredBlock>(address);
  for (let i = first; i < last; i++) {
    const j = i * block.nodeStride;
    const end = firstEntry(block, i + 1);
    let low = firstEntry(block, i);
    for (let high = end; low < high; ) {
      const middle = (low + high) >>> 1;
      if (get<i32>(block.column, middle) < j) low = middle + 1;
      else high = middle;
    }
    if (low === end || get<i32>(block.column, low) !== j) continue;
    for (let copy = 0, at = block.top + j; copy < block.copies; copy++, at += block.copyStride) {
      put<f64>(diagonal, at, get<f64>(diagonal, at) + get<f64>(block.value, low));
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

/** out[i] = Σⱼ (aᵢⱼ·scale[j])² for the lower left block. */
export function schurDiagonal(first: i32, last: i32, address: usize, scale: usize, out: usize): void {
  const block = changetype<StoredBlock>(address);
  for (let i = first; i < last; i++) {
    let sum: f64 = 0;
    for (let k = firstEntry(block, i), end = firstEntry(block, i + 1); k < end; k++) {
      const scaled = get<f64>(block.value, k) * get<f64>(scale, get<i32>(block.column, k));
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

/** out[node] = constant/scale[unknown] in single precision, for an f64 array `scale`. */
export function divideAtNodes(first: i32, last: i32, unknown: usize, constant: f64, scale: usize, out: usize): void {
  for (let i = first; i < last; i++) put<f32>(out, i, (constant / get<f64>(scale, get<i32>(unknown, i))) as f32);
}

/** out[node] = factor·diagonal·scale² at its unknown, in single precision: a multiple of the scaled diagonal. */
export function scaledDiagonal(
  first: i32,
  last: i32,
  unknown: usize,
  factor: f64,
  diagonal: usize,
  scale: usize,
  out: usize,
): void {
  for (let node = first; node < last; node++) {
    const i = get<i32>(unknown, node);
    put<f32>(out, node, (factor * get<f64>(scale, i) * get<f64>(diagonal, i) * get<f64>(scale, i)) as f32);
  }
}

/** An unknown whose other entries are all below this fraction of its diagonal is fixed by a boundary condition. */
const FIXED: f64 = 1e-8;

function isFree(block: StoredBlock, unknown: i32, diagonal: f64): bool {
  const row = rowFor(block, unknown);
  for (let k = firstEntry(block, row), end = firstEntry(block, row + 1); k < end; k++) {
    if (get<i32>(block.column, k) === row * block.nodeStride) continue;
    if (abs(get<f64>(block.value, k)) > FIXED * abs(diagonal)) return true;
  }
  return false;
}

/**
 * Gives the free unknowns of each node of G the scale of their mean diagonal. The f32 smooth[node] becomes
 * typical/scale, and so does the vector `constant`, which starts as zeros, in the lanes of those unknowns.
 */
export function scaleByNodes(
  first: i32,
  last: i32,
  G: usize,
  unknownInLane: usize,
  diagonal: usize,
  typical: f64,
  scale: usize,
  smooth: usize,
  constant: usize,
): void {
  for (let node = first; node < last; node++) {
    let free = 0;
    let sum: f64 = 0;
    for (let lane = 0; lane < 3; lane++) {
      const i = get<i32>(unknownInLane, 4 * node + lane);
      if (i < 0 || !isFree(changetype<StoredBlock>(G), i, get<f64>(diagonal, i))) continue;
      free |= 1 << lane;
      sum += abs(get<f64>(diagonal, i));
    }
    const root = sqrt(sum / (popcnt(free) as f64));
    put<f32>(smooth, node, free === 0 ? 1 : ((typical * root) as f32));
    for (let lane = 0; lane < 3; lane++) {
      if (((free >> lane) & 1) === 0) continue;
      put<f64>(scale, get<i32>(unknownInLane, 4 * node + lane), 1 / root);
      put<f32>(constant, 4 * node + lane, get<f32>(smooth, node));
    }
  }
}

/** The nodes in which some of the first `lanes` lanes of a vector are zero, and some are not. */
export function countPartlyFixed(nodes: i32, lanes: i32, constant: usize): i32 {
  let count = 0;
  for (let node = 0; node < nodes; node++) {
    const free = popcnt(i32x4.bitmask(f32x4.ne(get<v128>(constant, node), f32x4.splat(0))));
    count += (free > 0 && free < lanes) as i32;
  }
  return count;
}
