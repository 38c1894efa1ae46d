// Vectors between the caller's order and that of a partition. Entry i in the caller's order is multiplied by signs[i].
import { Bytes, Ints, Reals } from "@spal/kernels/assembly/arrays";

export function gather(size: i32, order: Ints, signs: Bytes, from: Reals, to: Reals): void {
  for (let k = 0; k < size; k++) to[k] = f64(signs[order[k]]) * from[order[k]];
}

export function scatter(size: i32, order: Ints, signs: Bytes, from: Reals, to: Reals): void {
  for (let k = 0; k < size; k++) to[order[k]] = f64(signs[order[k]]) * from[k];
}
