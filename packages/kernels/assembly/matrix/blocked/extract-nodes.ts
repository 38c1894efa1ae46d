// A scaled diagonal block of a stored matrix, in point blocks. `unknownInLane` and `laneOf` are the tables of its field.
// Each thread has an i32 slot for each node, which starts as 0.
import { heartbeat } from "../../team";
import { BLOCK_ENTRY, elementOf, setBlock } from "../float32/point-blocks";
import { columnAt, get, put, setEnd, startOf } from "../float32/rows";
import { firstEntry, rowFor, StoredBlock } from "./block";

/** src/matrix/float32/extract.ts writes the fields in this order. */
@unmanaged
class Extraction {
  block: StoredBlock;
  nodes: i32;
  unknownInLane: usize;
  laneOf: usize;
  scale: usize;
  diagonal: usize;
  /** i32[nodes]. */
  lengths: usize;
  /** The result, or 0 while the lengths are counted. */
  table: usize;
}

const NODES_PER_CLAIM = 128;

/** A slot holds one more than the last node that reached it. */
export function countNode(address: usize, node: i32, slots: usize): void {
  const job = changetype<Extraction>(address);
  const block = job.block;
  const laneOf = job.laneOf;
  let length = 1;
  put<i32>(slots, node, node + 1);
  for (let lane = 0; lane < 3; lane++) {
    const unknown = get<i32>(job.unknownInLane, 4 * node + lane);
    const row = rowFor(block, unknown);
    if (row < 0) continue;
    const left = unknown - row * block.nodeStride;
    for (let k = firstEntry(block, row), end = firstEntry(block, row + 1); k < end; k++) {
      if (get<f64>(block.value, k) === 0) continue;
      const other = get<i32>(laneOf, left + get<i32>(block.column, k)) >> 2;
      length += (get<i32>(slots, other) !== node + 1) as i32;
      put<i32>(slots, other, node + 1);
    }
  }
  put<i32>(job.lengths, node, length);
}

/** A slot holds the address of its block in this row, or 0. The diagonal block comes first. */
export function extractNode(address: usize, node: i32, slots: usize): void {
  const job = changetype<Extraction>(address);
  const block = job.block;
  const laneOf = job.laneOf;
  const scale = job.scale;
  const zero = f32x4.splat(0);
  const start = startOf(job.table, node);
  let next = start + BLOCK_ENTRY;
  setBlock(start, node, zero, zero, zero);
  put<usize>(slots, node, start);
  for (let lane = 0; lane < 3; lane++) {
    const unknown = get<i32>(job.unknownInLane, 4 * node + lane);
    const row = rowFor(block, unknown);
    if (row < 0) continue;
    const left = unknown - row * block.nodeStride;
    const factor = get<f64>(scale, unknown);
    for (let k = firstEntry(block, row), end = firstEntry(block, row + 1); k < end; k++) {
      const value = get<f64>(block.value, k);
      if (value === 0) continue;
      const j = left + get<i32>(block.column, k);
      const place = get<i32>(laneOf, j);
      let entry = get<usize>(slots, place >> 2);
      if (entry === 0) {
        entry = next;
        next += BLOCK_ENTRY;
        setBlock(entry, place >> 2, zero, zero, zero);
        put<usize>(slots, place >> 2, entry);
      }
      store<f32>(elementOf(entry, lane, place & 3), (factor * value * get<f64>(scale, j)) as f32);
    }
    store<f32>(elementOf(start, lane, lane), (factor * get<f64>(job.diagonal, unknown) * factor) as f32);
  }
  for (let entry = start; entry < next; entry += BLOCK_ENTRY) put<usize>(slots, columnAt(entry), 0);
  setEnd(job.table, node, next);
}

/** Counts or extracts all nodes, for a team that claims them from `cursor`. */
export function extractNodes(member: i32, cursor: usize, address: usize, scratch: usize, scratchBytes: usize): void {
  const job = changetype<Extraction>(address);
  const slots = scratch + (member as usize) * scratchBytes;
  for (let first = atomic.add<i32>(cursor, NODES_PER_CLAIM); first < job.nodes; ) {
    for (let node = first; node < min(first + NODES_PER_CLAIM, job.nodes); node++) {
      if (job.table === 0) countNode(address, node, slots);
      else extractNode(address, node, slots);
    }
    heartbeat();
    first = atomic.add<i32>(cursor, NODES_PER_CLAIM);
  }
}
