// Every sliced kernel is written once, with a flag `absolute` that makes it multiply by |A|. The flag is a constant
// wherever such a function is inlined, so it costs nothing.
import { addProduct } from "../../blocks";

/** sum + value·x, or sum + |value|·x. */
// @inline
export function addTerm(absolute: bool, sum: v128, value: v128, x: v128): v128 {
  return addProduct(sum, absolute ? f64x2.abs(value) : value, x);
}
