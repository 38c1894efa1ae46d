import { Ints, NONE, takeBytes, takeFilled } from "../memory";
import { Nodes } from "./quotient-graph";

/** A bucket is the exponent of 1 + score and this many leading bits, so scores within 1% may tie. */
const PRECISION = 7;
export const BUCKETS = 64 << PRECISION;

/** Variables by score, in constant time. Among ties, the latest comes first. */
@unmanaged
export class Queue {
  nodes: Nodes;
  first: Ints;
  /** No bucket below this holds anything. */
  lowest: i32;
  count: i32;

  static create(nodes: Nodes): Queue {
    const queue = changetype<Queue>(takeBytes(offsetof<Queue>()));
    queue.nodes = nodes;
    queue.first = takeFilled(BUCKETS, NONE);
    queue.lowest = BUCKETS;
    queue.count = 0;
    return queue;
  }

  // @inline
  insert(v: i32, score: f32): void {
    const bucket = (reinterpret<i32>(score + 1) - reinterpret<i32>(1 as f32)) >> (23 - PRECISION);
    const node = this.nodes[v];
    const next = this.first[bucket];
    node.bucket = bucket;
    node.next = next;
    node.previous = NONE;
    if (next !== NONE) this.nodes[next].previous = v;
    this.first[bucket] = v;
    this.lowest = min(this.lowest, bucket);
    this.count++;
  }

  /** Does nothing if v is not in the queue. */
  // @inline
  remove(v: i32): void {
    const node = this.nodes[v];
    if (node.bucket === NONE) return;
    if (node.next !== NONE) this.nodes[node.next].previous = node.previous;
    if (node.previous !== NONE) this.nodes[node.previous].next = node.next;
    else this.first[node.bucket] = node.next;
    node.bucket = NONE;
    this.count--;
  }

  pop(): i32 {
    let lowest = this.lowest;
    while (this.first[lowest] === NONE) lowest++;
    this.lowest = lowest;
    const v = this.first[lowest];
    this.remove(v);
    return v;
  }
}
