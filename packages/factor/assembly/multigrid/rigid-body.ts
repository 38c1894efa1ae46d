// The rigid-body modes of a matrix of point blocks, which src/multigrid/rigid-body.ts explains.
import { BLOCK_ENTRY, blockColumn, elementOf } from "@spal/kernels/assembly/matrix/float32/point-blocks";
import { columnAt, endOf, get, put, startOf } from "@spal/kernels/assembly/matrix/float32/rows";
import { sumOfLanes } from "../preconditioner/lanes";

/** out = tr(Aᵢⱼ)xⱼ − Aᵢⱼᵀxⱼ, summed over j, which is −Σₖ eₖ × A(eₖ × x). */
export function multiplyRotated(first: i32, last: i32, A: usize, x: usize, out: usize): void {
  for (let i = first; i < last; i++) {
    let traces = f32x4.splat(0);
    let s0 = traces;
    let s1 = traces;
    let s2 = traces;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += BLOCK_ENTRY) {
      const node = get<v128>(x, columnAt(entry));
      const trace =
        load<f32>(elementOf(entry, 0, 0)) + load<f32>(elementOf(entry, 1, 1)) + load<f32>(elementOf(entry, 2, 2));
      traces = f32x4.add(traces, f32x4.mul(f32x4.splat(trace), node));
      s0 = f32x4.add(s0, f32x4.mul(v128.load(elementOf(entry, 0, 0)), node));
      s1 = f32x4.add(s1, f32x4.mul(v128.load(elementOf(entry, 0, 1)), node));
      s2 = f32x4.add(s2, f32x4.mul(blockColumn(entry, 2), node));
    }
    put<v128>(out, i, f32x4.sub(traces, f32x4(sumOfLanes(s0), sumOfLanes(s1), sumOfLanes(s2), 0)));
  }
}

/**
 * Writes the translations, and the rotations of the points x, over zeros. `constant` is the translation by (1, 1, 1),
 * with a zero in each lane that is not free to move.
 */
export function rigidBodyModes(
  first: i32,
  last: i32,
  nodes: i32,
  dimension: i32,
  constant: usize,
  x: usize,
  modes: usize,
): void {
  for (let i = first; i < last; i++) {
    for (let lane = 0; lane < dimension; lane++) {
      if (get<f32>(constant, 4 * i + lane) === 0) continue;
      put<f32>(modes, 4 * (lane * nodes + i) + lane, get<f32>(constant, 4 * i + lane));
      // The rotation in the plane of the axes k and k + 1 is (−xₖ₊₁, xₖ).
      const after = (lane + 1) % dimension;
      const before = (lane + dimension - 1) % dimension;
      if (dimension === 3 || lane === 0)
        put<f32>(modes, 4 * ((dimension + lane) * nodes + i) + lane, -get<f32>(x, 4 * i + after));
      if (dimension === 3 || lane === 1)
        put<f32>(modes, 4 * ((dimension + before) * nodes + i) + lane, get<f32>(x, 4 * i + before));
    }
  }
}
