import { Ints, take, takeRecord } from "../../symbolic/memory";

/** A binary heap of vertices with the largest gain on top. Gains only ever rise. */
@unmanaged
export class GainHeap {
  count: i32;
  vertex: Ints;
  /** By vertex, and only meaningful for those in the heap. */
  place: Ints;
  gain: Ints;

  static create(size: i32): GainHeap {
    const heap = takeRecord<GainHeap>();
    heap.count = 0;
    heap.vertex = take(size);
    heap.place = take(size);
    heap.gain = take(size);
    return heap;
  }

  push(v: i32, gain: i32): void {
    this.gain[v] = gain;
    this.siftUp(v, this.count++);
  }

  // @inline
  raise(v: i32, by: i32): void {
    this.gain[v] += by;
    this.siftUp(v, this.place[v]);
  }

  pop(): i32 {
    const top = this.vertex[0];
    const last = this.vertex[--this.count];
    let at = 0;
    for (let child = 1; child < this.count; child = 2 * at + 1) {
      if (child + 1 < this.count && this.gain[this.vertex[child + 1]] > this.gain[this.vertex[child]]) child++;
      if (this.gain[this.vertex[child]] < this.gain[last]) break;
      this.put(this.vertex[child], at);
      at = child;
    }
    this.put(last, at);
    return top;
  }

  // A vertex passes its equals, so that a run of moves stays in one neighbourhood.
  // @inline
  private siftUp(v: i32, from: i32): void {
    let at = from;
    for (; at > 0 && this.gain[this.vertex[(at - 1) >> 1]] <= this.gain[v]; at = (at - 1) >> 1) {
      this.put(this.vertex[(at - 1) >> 1], at);
    }
    this.put(v, at);
  }

  // @inline
  private put(v: i32, at: i32): void {
    this.vertex[at] = v;
    this.place[v] = at;
  }
}
