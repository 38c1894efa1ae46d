// y = Ax for A in the sliced form that src/matrix/sliced/slices.ts describes and block-writer.ts lays out.
import { BLOCK } from "../../blocks";
import { rowTimesVector } from "../heap/csr-product";
import { nodeProduct } from "./node-product";
import { addTerm } from "./term";
import { gather, trainMagnitudes, trainProduct } from "./train-product";

/** The kind of step whose columns lie close together. */
const NARROW: i32 = 1;

// @inline
function scatter(y: usize, rows: usize, pair: v128): void {
  store<f64>(y + (load<u16>(rows) as usize), f64x2.extract_lane(pair, 0));
  store<f64>(y + (load<u16>(rows, 2) as usize), f64x2.extract_lane(pair, 1));
}

// @inline
function trainsAndSlices(absolute: bool, index: usize, x: usize, y: usize): void {
  for (; load<i32>(index, 4) !== 0; index += load<usize>(index, 20)) {
    if (absolute) trainMagnitudes(index, x, y);
    else trainProduct(index, x, y);
  }
  index += 8;
  let slices = load<i32>(index);
  let singles = load<i32>(index, 4);
  const singleValues = load<usize>(index, 8);
  for (index += 12; slices > 0; slices--) {
    const rows = index;
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    index += 20;
    for (let run = load<i32>(index - 4); run !== 0; run = load<i32>(index), index += 4) {
      let steps = run >>> 1;
      let value = load<usize>(index);
      index += 4;
      if (run & NARROW) {
        do {
          const base = x + load<usize>(index);
          a = addTerm(absolute, a, v128.load(value), gather(base + load<u16>(index, 4), base + load<u16>(index, 6)));
          b = addTerm(
            absolute,
            b,
            v128.load(value, 16),
            gather(base + load<u16>(index, 8), base + load<u16>(index, 10)),
          );
          c = addTerm(
            absolute,
            c,
            v128.load(value, 32),
            gather(base + load<u16>(index, 12), base + load<u16>(index, 14)),
          );
          d = addTerm(
            absolute,
            d,
            v128.load(value, 48),
            gather(base + load<u16>(index, 16), base + load<u16>(index, 18)),
          );
          index += 20;
          value += 64;
        } while (--steps);
      } else {
        do {
          a = addTerm(absolute, a, v128.load(value), gather(x + load<usize>(index), x + load<usize>(index, 4)));
          b = addTerm(absolute, b, v128.load(value, 16), gather(x + load<usize>(index, 8), x + load<usize>(index, 12)));
          c = addTerm(
            absolute,
            c,
            v128.load(value, 32),
            gather(x + load<usize>(index, 16), x + load<usize>(index, 20)),
          );
          d = addTerm(
            absolute,
            d,
            v128.load(value, 48),
            gather(x + load<usize>(index, 24), x + load<usize>(index, 28)),
          );
          index += 32;
          value += 64;
        } while (--steps);
      }
    }
    scatter(y, rows, a);
    scatter(y, rows + 4, b);
    scatter(y, rows + 8, c);
    scatter(y, rows + 12, d);
  }
  for (let value = singleValues; singles > 0; singles--) {
    const length = load<i32>(index, 4);
    store<f64>(y + load<usize>(index), rowTimesVector(absolute, length, index + 8, value, x));
    index += 8 + ((length as usize) << 2);
    value += (length as usize) << 3;
  }
}

// @inline
function blockProduct(absolute: bool, table: usize, block: usize, x: usize, y: usize): void {
  const entry = table + 12 * block;
  const out = y + ((block * BLOCK) << 3);
  if (load<usize>(entry) !== 0) nodeProduct(absolute, 2, load<usize>(entry), x, out);
  if (load<usize>(entry, 4) !== 0) nodeProduct(absolute, 3, load<usize>(entry, 4), x, out);
  trainsAndSlices(absolute, load<usize>(entry, 8), x, out);
}

/** `table` holds, for each block, the addresses of the instructions for its pairs, its triples and its slices. */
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
  for (let block = first; block < last; block++) blockProduct(false, table, block as usize, x, y);
}

/** y = |A|x. */
export function slicedMagnitudes(
  first: i32,
  last: i32,
  _size: i32,
  _sums: usize,
  _stride: usize,
  table: usize,
  x: usize,
  y: usize,
): void {
  for (let block = first; block < last; block++) blockProduct(true, table, block as usize, x, y);
}
