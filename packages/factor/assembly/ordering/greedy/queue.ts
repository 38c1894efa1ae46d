import { takeBytes, takeRecord } from "../../symbolic/memory";
import { NODE_BYTES, Nodes } from "./quotient-graph";

/** A bucket is the exponent of 1 + score and this many leading bits, so scores within 1% may tie. */
const PRECISION = 7;
/** Scores stay below 2⁶⁴. */
export const BUCKETS = 64 << PRECISION;

/**
 * Variables by score, in constant time. Each bucket is a ring through a node of its own, behind the graph's.
 * Among ties the oldest comes first, so subdomains grow evenly all over a mesh rather than from one place.
 */
@unmanaged
export class Queue {
  nodes: Nodes;
  firstBucket: i32;
  /** No bucket below this holds anything, and none from `unused` on is set up. */
  lowest: i32;
  unused: i32;
  count: i32;

  /** Its nodes have room for the buckets of a second queue. */
  static create(size: i32): Queue {
    const queue = takeRecord<Queue>();
    const address = takeBytes(NODE_BYTES * (size + 2 * BUCKETS + 1));
    queue.nodes = changetype<Nodes>((address + NODE_BYTES - 1) & ~(NODE_BYTES - 1));
    queue.firstBucket = size;
    return queue;
  }

  clear(): void {
    this.lowest = this.unused = this.firstBucket;
    this.count = 0;
  }

  // @inline
  insert(v: i32, score: f32): void {
    const nodes = this.nodes;
    const bucket = this.firstBucket + ((reinterpret<i32>(score + 1) - reinterpret<i32>(f32(1))) >> (23 - PRECISION));
    for (; this.unused <= bucket; this.unused++) nodes[this.unused].next = nodes[this.unused].previous = this.unused;
    const next = nodes[bucket].next;
    nodes[v].next = next;
    nodes[v].previous = bucket;
    nodes[next].previous = v;
    nodes[bucket].next = v;
    this.lowest = select(bucket, this.lowest, bucket < this.lowest);
    this.count++;
  }

  // @inline
  remove(v: i32): void {
    const nodes = this.nodes;
    const next = nodes[v].next;
    const previous = nodes[v].previous;
    nodes[next].previous = previous;
    nodes[previous].next = next;
    this.count--;
  }

  pop(): i32 {
    const nodes = this.nodes;
    let lowest = this.lowest;
    while (nodes[lowest].next === lowest) lowest++;
    this.lowest = lowest;
    const v = nodes[lowest].previous;
    this.remove(v);
    return v;
  }
}
