import { check } from "../check";
import { heap } from "../runtime/heap";
import { blockOperation, type Operation, STREAM_COST } from "./operation";
import { BY_STRETCHES, suitsSweeps } from "./sweep";
import type { Vector } from "./vector";
import type { VectorSpace } from "./vector-space";

/** The vectors that the kernels take at a time. */
const GROUP = 4;

/** Up to `capacity` vectors v₀, v₁, …, each allocated when first asked for, with operations on many at once. */
export class Basis {
  readonly capacity: number;
  private readonly space: VectorSpace;
  private readonly vectors: Vector[] = [];
  /** For each vector 16 bytes: its address, and at byte 8 its coefficient. */
  private readonly table: number;
  private readonly sweeps: boolean;

  constructor(space: VectorSpace, capacity: number) {
    this.space = space;
    this.capacity = check.integer("capacity", capacity, 1);
    this.table = space.arena.allocate(16 * capacity, "A basis");
    this.sweeps = suitsSweeps(space.size, space.threads);
  }

  at(j: number): Vector {
    check.integer("j", j, 0, this.capacity - 1);
    while (this.vectors.length <= j) {
      const vector = this.space.vector();
      heap.i32(this.table + 16 * this.vectors.length, 1)[0] = vector.address;
      this.vectors.push(vector);
    }
    return this.vectors[j];
  }

  /** Yields v₀ᵀw, v₁ᵀw, … for the first `count` vectors. */
  project(w: Vector, count: number): Operation {
    const cost = this.costOf(count);
    if (!this.sweeps) return blockOperation("project", [this.table, count, w], [w], 0, count, cost);
    const groups: Operation[] = [];
    for (let j = 0; j < count; j += GROUP) groups.push(this.sweep("project", j, Math.min(GROUP, count - j), w));
    return groups;
  }

  /** w += Σ cⱼvⱼ over the first `count` vectors. The basis holds the coefficients: run this before making the next. */
  addCombination(w: Vector, coefficients: ArrayLike<number>, count: number): Operation {
    const cost = this.costOf(count);
    const table = heap.f64(this.table, 2 * count);
    let finite = true;
    for (let j = 0; j < count; j++) {
      table[2 * j + 1] = coefficients[j];
      finite &&= Number.isFinite(coefficients[j]);
    }
    const groups: Operation[] = [];
    // The last vectors come first, as in the kernel.
    for (let end = this.sweeps ? count : 0; end > 0; end -= GROUP) {
      groups.push(this.sweep("addCombination", Math.max(end - GROUP, 0), Math.min(GROUP, end), w));
    }
    const operation = this.sweeps ? groups : blockOperation("addCombination", [this.table, count, w], [w], 1, 0, cost);
    return finite ? operation : [operation, (): void => w.clearPadding()];
  }

  private sweep(name: "project" | "addCombination", first: number, count: number, w: Vector): Operation {
    const writes = name === "project" ? 0 : 1;
    const table = this.table + 16 * first;
    return blockOperation(
      name,
      [table, count, w],
      [w],
      writes,
      writes ? 0 : count,
      STREAM_COST,
      undefined,
      BY_STRETCHES,
    );
  }

  private costOf(count: number): number {
    return STREAM_COST * (check.integer("count", count, 0, this.vectors.length) + 1);
  }
}
