// The rows of y = Ax that belong to a train, as src/matrix/sliced/train-writer.ts lays it out.
import { BLOCK } from "../../blocks";
import { addTerm } from "./term";
import { addFiveColumns, addThreeColumns, addTwoColumns } from "./window";

// The kinds of step.
const ADJACENT: i32 = 0;
const TWO: i32 = 2;
const THREE: i32 = 3;
const FIVE: i32 = 5;

/** Written and never read; exported so that the writes stay. Each thread has its own. */
export let settled: f64 = 0;

/**
 * V8 puts all the loads of a loop before all its arithmetic, and runs out of registers. It keeps a store in its place
 * among the loads, and with it the arithmetic that the store depends on.
 */
// @inline
function settle(sum: v128): v128 {
  settled = f64x2.extract_lane(sum, 0);
  return sum;
}

// @inline
export function gather(low: usize, high: usize): v128 {
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

/** Stores two sums at the byte offsets `row` and `row + stride` of a block, if they fall within it. */
// @inline
function storeWithin(y: usize, row: usize, stride: usize, pair: v128): void {
  if (row < 8 * BLOCK) store<f64>(y + row, f64x2.extract_lane(pair, 0));
  if (row + stride < 8 * BLOCK) store<f64>(y + row + stride, f64x2.extract_lane(pair, 1));
}

/** `y` is the block. Offsets are spelt out because only a constant becomes part of a load. */
// @inline
function pieceProduct(absolute: bool, piece: usize, x: usize, y: usize): void {
  for (let slice = load<usize>(piece); slice < load<usize>(piece, 4); slice++) {
    const position = min(slice << 3, load<usize>(piece, 8));
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let index = piece + 24;
    for (let run = load<i32>(index); run !== 0; run = load<i32>(index)) {
      const kind = run & 7;
      const stride = load<usize>(index, 4);
      const origin = x + position * stride;
      let value = load<usize>(index, 8) + slice * load<usize>(index, 12);
      const apart = load<usize>(index, 16);
      index += 20;
      const end = index + ((run >>> 3) << 2);
      if (kind === FIVE) {
        do {
          const base = origin + load<usize>(index);
          const p4 = v128.load(base, 32);
          const p6 = v128.load(base, 48);
          a = settle(addFiveColumns(absolute, a, value, v128.load(base), v128.load(base, 16), p4, p6));
          const p8 = v128.load(base, 64);
          const p10 = v128.load(base, 80);
          b = settle(addFiveColumns(absolute, b, value + apart, p4, p6, p8, p10));
          const p12 = v128.load(base, 96);
          const p14 = v128.load(base, 112);
          c = settle(addFiveColumns(absolute, c, value + 2 * apart, p8, p10, p12, p14));
          d = addFiveColumns(absolute, d, value + 3 * apart, p12, p14, v128.load(base, 128), v128.load(base, 144));
          index += 4;
          value += 80;
        } while (index < end);
      } else if (kind === THREE) {
        do {
          const base = origin + load<usize>(index);
          const p4 = v128.load(base, 32);
          a = settle(addThreeColumns(absolute, a, value, v128.load(base), v128.load(base, 16), p4));
          const p8 = v128.load(base, 64);
          b = settle(addThreeColumns(absolute, b, value + apart, p4, v128.load(base, 48), p8));
          const p12 = v128.load(base, 96);
          c = settle(addThreeColumns(absolute, c, value + 2 * apart, p8, v128.load(base, 80), p12));
          d = addThreeColumns(absolute, d, value + 3 * apart, p12, v128.load(base, 112), v128.load(base, 128));
          index += 4;
          value += 48;
        } while (index < end);
      } else if (kind === ADJACENT && apart === 0) {
        do {
          const base = origin + load<usize>(index);
          const constant = v128.load(value);
          a = addTerm(absolute, a, constant, v128.load(base));
          b = addTerm(absolute, b, constant, v128.load(base, 16));
          c = addTerm(absolute, c, constant, v128.load(base, 32));
          d = addTerm(absolute, d, constant, v128.load(base, 48));
          index += 4;
          value += 16;
        } while (index < end);
      } else if (kind === ADJACENT) {
        do {
          const base = origin + load<usize>(index);
          a = addTerm(absolute, a, v128.load(value), v128.load(base));
          b = addTerm(absolute, b, v128.load(value + apart), v128.load(base, 16));
          c = addTerm(absolute, c, v128.load(value + 2 * apart), v128.load(base, 32));
          d = addTerm(absolute, d, v128.load(value + 3 * apart), v128.load(base, 48));
          index += 4;
          value += 16;
        } while (index < end);
      } else if (kind === TWO) {
        do {
          const base = origin + load<usize>(index);
          a = addTwoColumns(absolute, a, value, v128.load(base), v128.load(base, 16));
          b = settle(addTwoColumns(absolute, b, value + apart, v128.load(base, 32), v128.load(base, 48)));
          c = addTwoColumns(absolute, c, value + 2 * apart, v128.load(base, 64), v128.load(base, 80));
          d = addTwoColumns(absolute, d, value + 3 * apart, v128.load(base, 96), v128.load(base, 112));
          index += 4;
          value += 32;
        } while (index < end);
      } else {
        do {
          const even = origin + load<usize>(index);
          const odd = even + stride;
          a = addTerm(absolute, a, v128.load(value), gather(even, odd));
          b = addTerm(absolute, b, v128.load(value + apart), gather(even + 2 * stride, odd + 2 * stride));
          c = addTerm(absolute, c, v128.load(value + 2 * apart), gather(even + 4 * stride, odd + 4 * stride));
          d = addTerm(absolute, d, v128.load(value + 3 * apart), gather(even + 6 * stride, odd + 6 * stride));
          index += 4;
          value += 16;
        } while (index < end);
      }
    }
    // A row before the block has a negative offset, which wraps around to a large one.
    const stride = load<usize>(piece, 12);
    const row = load<usize>(piece, 16) + position * stride;
    const out = y + row;
    if (row >= 8 * BLOCK - 7 * stride || stride > 16) {
      storeWithin(y, row, stride, a);
      storeWithin(y, row + 2 * stride, stride, b);
      storeWithin(y, row + 4 * stride, stride, c);
      storeWithin(y, row + 6 * stride, stride, d);
    } else if (stride === 16) {
      store<f64>(out, f64x2.extract_lane(a, 0));
      store<f64>(out, f64x2.extract_lane(a, 1), 16);
      store<f64>(out, f64x2.extract_lane(b, 0), 32);
      store<f64>(out, f64x2.extract_lane(b, 1), 48);
      store<f64>(out, f64x2.extract_lane(c, 0), 64);
      store<f64>(out, f64x2.extract_lane(c, 1), 80);
      store<f64>(out, f64x2.extract_lane(d, 0), 96);
      store<f64>(out, f64x2.extract_lane(d, 1), 112);
    } else {
      v128.store(out, a);
      v128.store(out, b, 16);
      v128.store(out, c, 32);
      v128.store(out, d, 48);
    }
  }
}

export function trainProduct(piece: usize, x: usize, y: usize): void {
  pieceProduct(false, piece, x, y);
}

export function trainMagnitudes(piece: usize, x: usize, y: usize): void {
  pieceProduct(true, piece, x, y);
}
