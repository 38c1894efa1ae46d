// The generic dense kernels, for the precision that the first argument names.
import { GroupProduct } from "../../../assembly/dense/group-product";
import { negatedLowerProduct } from "../../../assembly/dense/lower-product";
import { addTransposedStripProduct, subtractStripProduct } from "../../../assembly/dense/strip-vector";
import { Substitution, substituteGroup } from "../../../assembly/dense/substitution";

export function lowerProduct(
  single: bool,
  product: GroupProduct,
  C: usize,
  A: usize,
  B: usize,
  strips: i32,
  depth: i32,
  first: i32,
  last: i32,
): void {
  if (single) negatedLowerProduct<f32>(product, C, A, B, strips, depth, first, last);
  else negatedLowerProduct<f64>(product, C, A, B, strips, depth, first, last);
}

export function substitute(
  single: bool,
  product: GroupProduct,
  system: Substitution,
  group: i32,
  first: i32,
  last: i32,
  spare: usize,
): void {
  if (single) substituteGroup<f32>(product, system, group, first, last, spare);
  else substituteGroup<f64>(product, system, group, first, last, spare);
}

export function stripProduct(single: bool, y: usize, strip: usize, depth: i32, x: usize): void {
  if (single) subtractStripProduct<f32>(y, strip, depth, x);
  else subtractStripProduct<f64>(y, strip, depth, x);
}

export function transposedStripProduct(single: bool, sums: usize, strip: usize, depth: i32, x: usize): void {
  if (single) addTransposedStripProduct<f32>(sums, strip, depth, x);
  else addTransposedStripProduct<f64>(sums, strip, depth, x);
}
