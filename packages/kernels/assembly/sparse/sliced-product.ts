// y = Ax for A in the sliced form that src/operator/slices.ts describes and builds.
import { addProduct, BLOCK } from "../blocks";
import { rowTimesVector } from "./csr-product";

// @inline
function gather(low: usize, high: usize): v128 {
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

// @inline
function scatter(y: usize, rows: usize, pair: v128): void {
  store<f64>(y + (load<u16>(rows) as usize), f64x2.extract_lane(pair, 0));
  store<f64>(y + (load<u16>(rows, 2) as usize), f64x2.extract_lane(pair, 1));
}

/** One block of rows. `y` points at the block's first entry. */
export function slicedBlock(index: usize, value: usize, x: usize, y: usize): void {
  let slices = load<i32>(index);
  let singles = load<i32>(index, 4);
  index += 8;
  for (; slices > 0; slices--) {
    const rows = index + 4;
    const header = load<i32>(index);
    const end = value + (((header >>> 1) as usize) << 6);
    index += 20;
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    if ((header & 1) === 0) {
      for (; value < end; value += 64, index += 20) {
        const base = x + load<usize>(index);
        a = addProduct(a, v128.load(value), gather(base + load<u16>(index, 4), base + load<u16>(index, 6)));
        b = addProduct(b, v128.load(value, 16), gather(base + load<u16>(index, 8), base + load<u16>(index, 10)));
        c = addProduct(c, v128.load(value, 32), gather(base + load<u16>(index, 12), base + load<u16>(index, 14)));
        d = addProduct(d, v128.load(value, 48), gather(base + load<u16>(index, 16), base + load<u16>(index, 18)));
      }
    } else {
      for (; value < end; value += 64, index += 32) {
        a = addProduct(a, v128.load(value), gather(x + load<usize>(index), x + load<usize>(index, 4)));
        b = addProduct(b, v128.load(value, 16), gather(x + load<usize>(index, 8), x + load<usize>(index, 12)));
        c = addProduct(c, v128.load(value, 32), gather(x + load<usize>(index, 16), x + load<usize>(index, 20)));
        d = addProduct(d, v128.load(value, 48), gather(x + load<usize>(index, 24), x + load<usize>(index, 28)));
      }
    }
    scatter(y, rows, a);
    scatter(y, rows + 4, b);
    scatter(y, rows + 8, c);
    scatter(y, rows + 12, d);
  }
  for (; singles > 0; singles--) {
    const length = load<i32>(index, 4);
    store<f64>(y + load<usize>(index), rowTimesVector(length, index + 8, value, x));
    index += 8 + ((length as usize) << 2);
    value += (length as usize) << 3;
  }
}

/** `table` holds, for each block, the addresses of its indices and its values. */
export function slicedProduct(
  first: i32,
  last: i32,
  _size: i32,
  _sums: usize,
  _stride: usize,
  table: usize,
  x: usize,
  y: usize,
): void {
  for (let block = first as usize; block < (last as usize); block++) {
    const entry = table + (block << 3);
    slicedBlock(load<usize>(entry), load<usize>(entry, 4), x, y + ((block * BLOCK) << 3));
  }
}
