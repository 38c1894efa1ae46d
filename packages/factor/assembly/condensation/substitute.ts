// The two halves of a solve, around that with S on the vector y of the kept unknowns. For the transpose, `upper` and
// `lower` change places, and so do the scales. b and x may be the same.
import { Reals } from "../symbolic/memory";
import { Couplings, Split } from "./split";

export function forwardKept(first: i32, last: i32, split: Split, scale: Reals, b: Reals, y: Reals): void {
  for (let row = first; row < last; row++) y[row] = scale[split.kept(row)] * b[split.kept(row)];
}

/** x = D⁻¹b at the leaves, and y −= Lx. */
export function forward(
  first: i32,
  last: i32,
  split: Split,
  lower: Couplings,
  scale: Reals,
  b: Reals,
  x: Reals,
  y: Reals,
): void {
  const index = lower.index;
  const value = lower.value;
  for (let leaf = first; leaf < last; leaf++) {
    const i = split.order[leaf];
    const own = scale[i] * b[i] * split.inversePivot[leaf];
    x[i] = own;
    for (let k = lower.start[leaf], end = lower.end[leaf]; k < end; k++) y[index[k]] -= value[k] * own;
  }
}

/** x −= D⁻¹Uy at the leaves. A block kernel. */
export function backward(
  first: i32,
  last: i32,
  split: Split,
  upper: Couplings,
  scale: Reals,
  x: Reals,
  y: Reals,
): void {
  const index = upper.index;
  const value = upper.value;
  for (let leaf = first; leaf < last; leaf++) {
    const i = split.order[leaf];
    let sum: f64 = 0;
    for (let k = upper.start[leaf], end = upper.end[leaf]; k < end; k++) sum += value[k] * y[index[k]];
    x[i] = scale[i] * (x[i] - sum * split.inversePivot[leaf]);
  }
}

export function backwardKept(first: i32, last: i32, split: Split, scale: Reals, x: Reals, y: Reals): void {
  for (let row = first; row < last; row++) x[split.kept(row)] = scale[split.kept(row)] * y[row];
}
