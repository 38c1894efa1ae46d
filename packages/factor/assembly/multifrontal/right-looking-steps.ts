// The pieces of the steps of right-looking.ts. A back end may round differently for each shape of product, so the
// pieces depend on the front alone, never on the number of threads.
import { packStrips } from "@spal/kernels/assembly/dense/column-product";
import { copy } from "@spal/kernels/assembly/dense/fill";
import { bytes, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { blockEntry, substituteRows, subtractProducts } from "./block-elimination";
import { repeatLaterExchanges } from "./exchange";
import { addChildren } from "./extend-add";
import { Front, frontColumn } from "./front";
import { Step } from "./shared-step";
import { stripsAddress, writeStrips } from "./storage";
import { numberAt } from "./tree";

/** The rows in a piece of L or Uᵀ. With the widest block they fill half of a second-level cache. */
const SOLVED_ROWS = 256;
/** The rows in a piece that is stored: a few cache lines of each column. */
export const STORED_ROWS = 128;
/** The columns of such a piece that are read together. They stay in the first-level cache from strip to strip. */
const STORED_COLUMNS = 32;
/** A diagonal block is updated in slices this wide, which leave out most of what lies above the diagonal. */
const SLICE = 64;

// @inline
function partsOf(length: i32, part: i32): i32 {
  return (length + part - 1) / part;
}

/** The pieces of a step in one triangle. */
function countParts(front: Front, step: Step): i32 {
  const width = 1 << front.node.shift;
  const border = front.order - front.split;
  if (step === Step.PivotRows) return partsOf(front.split - front.belowTrial, SOLVED_ROWS);
  if (step === Step.BorderRows) return partsOf(border, SOLVED_ROWS);
  if (step === Step.Update) return partsOf(front.split - front.lastPending, width) + partsOf(border, width);
  return partsOf(front.order, STORED_ROWS);
}

export function countRightLookingPieces(front: Front, step: Step): i32 {
  if (step === Step.Exchange) return front.node.exchanges > 0 ? partsOf(front.firstPending, SLICE) : 0;
  return countParts(front, step) * front.triangles;
}

/** Copies some rows of columns `first` to `last` − 1 of the open block to its backup, or `back` from there. */
export function backUp<T>(front: Front, triangle: i32, first: i32, last: i32, row: i32, rows: i32, back: bool): void {
  const toBackup = triangle === 0 ? front.toBackup : front.toUpperBackup;
  for (let column = first, at = blockEntry<T>(front, triangle, row, first); column < last; column++) {
    if (back) copy(at, at + toBackup, bytes<T>(rows));
    else copy(at + toBackup, at, bytes<T>(rows));
    at += front.stride;
  }
}

/** Makes some pivot rows of the columns that are being tried ready for their elimination, which may be undone. */
export function prepareTrial<T>(own: Front, front: Front, triangle: i32, row: i32, rows: i32): void {
  const first = front.firstTried;
  if (front.threshold > 0) backUp<T>(front, triangle, first, front.lastTried, row, rows, false);
  if (first === front.firstPending) return;
  subtractProducts<T>(own, front, triangle, front.firstPending, first, row, rows, first, front.lastTried - first, true);
}

/** Whether no multiplier in rows `row` to `end` − 1 of a column, below its diagonal, exceeds 1 / threshold. */
function columnPasses<T extends number>(front: Front, column: i32, row: i32, end: i32): bool {
  const most = <T>(1 / front.threshold);
  const bound = v128.splat<T>(most);
  const L = frontColumn<T>(front, 0, column);
  for (row = max(row, column + 1); row & 3; row++) if (!(abs<T>(numberAt<T>(L, row)) <= most)) return false;
  let passes = i32x4.splat(-1);
  for (let at = L + bytes<T>(row), last = L + bytes<T>(end); at !== last; at += 16) {
    passes = v128.and(passes, v128.le<T>(v128.abs<T>(v128.load(at)), bound));
  }
  return i32x4.all_true(passes);
}

/** Lowers `firstFailed` to the first group that fails the threshold in these rows. */
export function checkThreshold<T extends number>(front: Front, row: i32, rows: i32): void {
  if (front.threshold === 0) return;
  let column = front.firstTried;
  while (column < front.lastTried && columnPasses<T>(front, column, row, row + rows)) column++;
  const failed = column & ~3;
  const shared = changetype<usize>(front) + offsetof<Front>("firstFailed");
  for (let seen = atomic.load<i32>(shared); seen > failed; ) seen = atomic.cmpxchg<i32>(shared, seen, failed);
}

/** Updates the block of one triangle that starts with `column`, in a panel or in the contribution block. */
function updateBlock<T extends number>(own: Front, front: Front, triangle: i32, column: i32): void {
  const first = front.firstPending;
  const last = front.lastPending;
  const end = min(column + (1 << front.node.shift), column < front.split ? front.split : front.order);
  // The first update makes the contribution block. The children are added while it is still in cache.
  const accumulate = first > 0 || column < front.split;
  const below = end - column > SLICE ? end : column;
  for (let slice = column; slice < below; slice += SLICE) {
    subtractProducts<T>(
      own,
      front,
      triangle,
      first,
      last,
      slice,
      end - slice,
      slice,
      min(SLICE, end - slice),
      accumulate,
    );
  }
  if (below < front.order) {
    subtractProducts<T>(
      own,
      front,
      triangle,
      first,
      last,
      below,
      front.order - below,
      column,
      end - column,
      accumulate,
    );
  }
  if (!accumulate) addChildren<T>(front, triangle, column, end, own.spare);
}

/** Turns the rows of one triangle from `row` up to `end` into the strips of a matrix that starts at `strips`. */
function makeStrips<T>(front: Front, triangle: i32, row: i32, end: i32, strips: usize): void {
  const pivots = front.pivots;
  for (let first = 0; first < min(end, front.split); first += STORED_COLUMNS) {
    const from = frontColumn<T>(front, triangle, first);
    const stride = frontColumn<T>(front, triangle, first + 1) - from;
    for (let top = max(row, first); top < end; top += 4) {
      const columns = min(STORED_COLUMNS, select<i32>(top + 4, pivots, top < front.split) - first);
      const to = stripAddress<T>(strips, pivots, top >> 2) + bytes<T>(4 * first);
      packStrips<T>(to, 0, from + bytes<T>(top), stride, 4, columns);
    }
  }
}

function storeRows<T>(own: Front, front: Front, triangle: i32, row: i32, end: i32): void {
  const node = front.node;
  const before = stripAddress<T>(0, front.pivots, row >> 2);
  const strips = node.memory > 0 ? own.buffer - before : stripsAddress<T>(front.factor, node, triangle);
  makeStrips<T>(front, triangle, row, end, strips);
  if (node.memory > 0) writeStrips<T>(front.factor, node, triangle, row >> 2, end >> 2, own.buffer);
}

/** Does one piece of a step of `front`, in the memory of the thread that owns `own`. */
export function doRightLookingPiece<T extends number>(own: Front, front: Front, step: Step, piece: i32): void {
  const triangle = piece & (front.triangles - 1);
  const part = piece >> (front.triangles - 1);
  if (step === Step.PivotRows) {
    const row = front.belowTrial + part * SOLVED_ROWS;
    const rows = min(SOLVED_ROWS, front.split - row);
    prepareTrial<T>(own, front, triangle, row, rows);
    substituteRows<T>(own, front, triangle, front.firstTried, front.lastTried, row, rows);
    if (triangle === 0) checkThreshold<T>(front, row, rows);
  } else if (step === Step.BorderRows) {
    const row = front.split + part * SOLVED_ROWS;
    substituteRows<T>(
      own,
      front,
      triangle,
      front.firstPending,
      front.lastPending,
      row,
      min(SOLVED_ROWS, front.order - row),
    );
  } else if (step === Step.Update) {
    const shift = front.node.shift;
    const inPanel = partsOf(front.split - front.lastPending, 1 << shift);
    const column = part < inPanel ? front.lastPending + (part << shift) : front.split + ((part - inPanel) << shift);
    updateBlock<T>(own, front, triangle, column);
  } else if (step === Step.Exchange) {
    repeatLaterExchanges<T>(front, piece * SLICE, min((piece + 1) * SLICE, front.firstPending));
  } else storeRows<T>(own, front, triangle, part * STORED_ROWS, min((part + 1) * STORED_ROWS, front.order));
}
