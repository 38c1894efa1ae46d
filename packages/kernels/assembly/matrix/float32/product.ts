// AB + C, row by row (Gustavson, 1978). C at address 0 is zero. Counting the entries first would take as long as
// forming them, so a row is formed in scratch memory and then moved to a pool whose size is a guess. Rows that find
// the pool empty are formed again once there is room for them. Where a row lies depends on the threads, but nothing
// else does.
import { heartbeat } from "../../team";
import { BLOCK_ENTRY, blockColumn, combine, elementOf, setBlock } from "./point-blocks";
import { columnAt, ENTRY, endOf, get, put, setEnd, setEntry, setStart, setValue, startOf, valueAt } from "./rows";

/** src/matrix/float32/product.ts writes the fields in this order. */
@unmanaged
class Product {
  A: usize;
  B: usize;
  C: usize;
  columns: i32;
  /** The result, where a row that starts at 0 is still missing. */
  table: usize;
  /** i32[rows]. */
  lengths: usize;
  pool: usize;
  /** In entries: the size of the pool, what a thread takes from it at a time, and what is taken. */
  capacity: u32;
  page: u32;
  taken: u32;
  /** ENTRY, or BLOCK_ENTRY for point blocks, which take no C. */
  entryBytes: usize;
}

/** A thread's scratch starts with this. Then come a slot for each column, and the list of a row's columns. */
@unmanaged
class Writer {
  next: usize;
  end: usize;
  /** Counts the rows that this thread has formed. A slot holds the last that reached it, and its sum in that row. */
  stamp: i32;
}

const WRITER_BYTES: usize = 64;
/** The slot of a point block has its stamp, and then its three columns, 16 bytes apart. */
const BLOCK_SLOT: usize = 64;
const ROWS_PER_CLAIM = 64;

/** Adds factor times a row to the sums, and appends its new columns at `next`. Returns the end of the columns. */
// @inline
function accumulate(table: usize, row: i32, factor: f32, stamp: i32, slots: usize, next: usize): usize {
  for (let entry = startOf(table, row), end = endOf(table, row); entry < end; entry += ENTRY) {
    const slot = slots + (columnAt(entry) as usize) * ENTRY;
    if (load<i32>(slot) === stamp) {
      setValue(slot, valueAt(slot) + factor * valueAt(entry));
      continue;
    }
    store<i32>(slot, stamp);
    setValue(slot, factor * valueAt(entry));
    store<i32>(next, columnAt(entry));
    next += 4;
  }
  return next;
}

/** Sees to it that the writer has room for a row, if the pool allows. */
function makeRoom(product: Product, writer: Writer, length: u32): bool {
  if (writer.next !== 0 && writer.end - writer.next >= length * product.entryBytes) return true;
  const counter = changetype<usize>(product) + offsetof<Product>("taken");
  const wanted = max(length, product.page);
  if (atomic.load<u32>(counter) + wanted > product.capacity) return false;
  const first = atomic.add<u32>(counter, wanted);
  if (first + wanted > product.capacity) return false;
  writer.next = product.pool + first * product.entryBytes;
  writer.end = writer.next + wanted * product.entryBytes;
  return true;
}

/** Row i of a product of point blocks. */
export function formBlockRow(i: i32, address: usize, scratch: usize): void {
  const product = changetype<Product>(address);
  const writer = changetype<Writer>(scratch);
  const B = product.B;
  const slots = scratch + WRITER_BYTES;
  const list = slots + (product.columns as usize) * BLOCK_SLOT;
  const stamp = ++writer.stamp;
  let length = 0;
  for (let a = startOf(product.A, i), stop = endOf(product.A, i); a < stop; a += BLOCK_ENTRY) {
    const c0 = blockColumn(a, 0);
    const c1 = blockColumn(a, 1);
    const c2 = blockColumn(a, 2);
    for (let b = startOf(B, columnAt(a)), end = endOf(B, columnAt(a)); b < end; b += BLOCK_ENTRY) {
      const slot = slots + (columnAt(b) as usize) * BLOCK_SLOT;
      if (load<i32>(slot) !== stamp) {
        store<i32>(slot, stamp);
        v128.store(slot, f32x4.splat(0), 16);
        v128.store(slot, f32x4.splat(0), 32);
        v128.store(slot, f32x4.splat(0), 48);
        put<i32>(list, length++, columnAt(b));
      }
      v128.store(slot, f32x4.add(v128.load(slot, 16), combine(c0, c1, c2, elementOf(b, 0, 0))), 16);
      v128.store(slot, f32x4.add(v128.load(slot, 32), combine(c0, c1, c2, elementOf(b, 0, 1))), 32);
      v128.store(slot, f32x4.add(v128.load(slot, 48), combine(c0, c1, c2, elementOf(b, 0, 2))), 48);
    }
  }
  put<i32>(product.lengths, i, length);
  if (!makeRoom(product, writer, length)) return;
  setStart(product.table, i, writer.next);
  for (let k = 0; k < length; k++, writer.next += BLOCK_ENTRY) {
    const slot = slots + get<usize>(list, k) * BLOCK_SLOT;
    setBlock(writer.next, get<i32>(list, k), v128.load(slot, 16), v128.load(slot, 32), v128.load(slot, 48));
  }
  setEnd(product.table, i, writer.next);
}

/** Forms every `stride`th row that is missing, and sets its length. */
export function formProductRows(first: i32, last: i32, stride: i32, address: usize, scratch: usize): void {
  const product = changetype<Product>(address);
  const writer = changetype<Writer>(scratch);
  const A = product.A;
  const B = product.B;
  const slots = scratch + WRITER_BYTES;
  const list = slots + (product.columns as usize) * ENTRY;
  for (let i = first * stride; i < last * stride; i += stride) {
    if (startOf(product.table, i) !== 0) continue;
    if (product.entryBytes === BLOCK_ENTRY) {
      formBlockRow(i, address, scratch);
      continue;
    }
    const stamp = ++writer.stamp;
    let next = product.C === 0 ? list : accumulate(product.C, i, 1, stamp, slots, list);
    for (let a = startOf(A, i), end = endOf(A, i); a < end; a += ENTRY) {
      next = accumulate(B, columnAt(a), valueAt(a), stamp, slots, next);
    }
    const length = ((next - list) >> 2) as i32;
    put<i32>(product.lengths, i, length);
    if (!makeRoom(product, writer, length)) continue;
    let entry = writer.next;
    setStart(product.table, i, entry);
    for (let k = 0; k < length; k++, entry += ENTRY) {
      setEntry(entry, get<i32>(list, k), valueAt(slots + get<usize>(list, k) * ENTRY));
    }
    setEnd(product.table, i, entry);
    writer.next = entry;
  }
}

/** `formProductRows` for a team that claims `count` rows from `cursor`. */
export function formProduct(
  member: i32,
  cursor: usize,
  count: i32,
  stride: i32,
  product: usize,
  scratch: usize,
  scratchBytes: usize,
): void {
  for (let first = atomic.add<i32>(cursor, ROWS_PER_CLAIM); first < count; ) {
    formProductRows(
      first,
      min(first + ROWS_PER_CLAIM, count),
      stride,
      product,
      scratch + (member as usize) * scratchBytes,
    );
    heartbeat();
    first = atomic.add<i32>(cursor, ROWS_PER_CLAIM);
  }
}

/** The entries of the rows that are missing, or −1 if none is. */
export function missingEntries(rows: i32, table: usize, lengths: usize): f64 {
  let entries: i64 = 0;
  let missing = false;
  for (let i = 0; i < rows; i++) {
    if (startOf(table, i) !== 0) continue;
    entries += get<i32>(lengths, i) as i64;
    missing = true;
  }
  return missing ? (entries as f64) : -1;
}
