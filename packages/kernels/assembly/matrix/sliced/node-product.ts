// The rows of y = Ax that belong to nodes, as src/matrix/sliced/node-writer.ts lays them out.
import { addTerm } from "./term";
import { gather } from "./train-product";

/**
 * Two nodes at a time: `a` has the sums of the first two rows of one, `b` those of the other, and `c` the third of
 * each. `height` is a constant wherever this is inlined, and `y` is the block.
 */
// @inline
export function nodeProduct(absolute: bool, height: i32, index: usize, x: usize, y: usize): void {
  let value = load<usize>(index, 4);
  const apart = load<usize>(index, 8);
  let couples = load<i32>(index);
  for (index += 16; couples > 0; couples--) {
    const first = y + load<usize>(index);
    const second = y + load<usize>(index, 4);
    const middle = index + load<usize>(index, 8);
    const end = index + load<usize>(index, 12);
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    for (index += 16; index < middle; index += 24) {
      const p = x + load<usize>(index);
      const q = x + load<usize>(index, 4);
      a = addTerm(absolute, a, v128.load64_splat(index, 8), v128.load(p));
      b = addTerm(absolute, b, v128.load64_splat(index, 16), v128.load(q));
      if (height === 3) c = addTerm(absolute, c, v128.load(index, 8), gather(p + 16, q + 16));
    }
    for (; index < end; index += 8, value += 16) {
      const p = v128.load64_splat(x + load<usize>(index));
      const q = v128.load64_splat(x + load<usize>(index, 4));
      a = addTerm(absolute, a, v128.load(value), p);
      b = addTerm(absolute, b, v128.load(value + apart), q);
      if (height === 3) c = addTerm(absolute, c, v128.load(value + 2 * apart), v128.shuffle<f64>(p, q, 0, 2));
    }
    v128.store(first, a);
    v128.store(second, b);
    if (height === 3) {
      store<f64>(first, f64x2.extract_lane(c, 0), 16);
      store<f64>(second, f64x2.extract_lane(c, 1), 16);
    }
  }
}
