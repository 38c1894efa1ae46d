import { portable } from "@spal/kernels";
import { type Float32Matrix, multiply, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "./module";

/** x ≈ A⁻¹b on vectors of lanes, given by their addresses. They are distinct, and b is left as it is. */
export interface Preconditioner {
  solve(b: number, x: number): void;
}

/** A vector of lanes with numbers in [−1, 1] that look random, and are the same each time. */
export function randomLanes(owner: Workspace, nodes: number): number {
  const lanes = owner.allocate(16 * nodes);
  owner.run(wasm.kernels.randomize, nodes, 8 * nodes, lanes);
  return lanes;
}

export const dotLanes = (work: Workspace, nodes: number, x: number, y: number): number =>
  work.sum(wasm.exports.innerProduct(nodes, x, y));

/** out = x + αy. */
export const addLanes = (work: Workspace, nodes: number, out: number, x: number, alpha: number, y: number): void =>
  work.run(wasm.kernels.addMultiple, nodes, nodes, out, x, alpha, y);

/** Takes `steps` steps e ← e − PAe on a vector of lanes. Returns the largest size after each: ∞ after an overflow. */
export function relax(work: Workspace, A: Float32Matrix, P: Preconditioner, error: number, steps: number): number[] {
  return work.withScratch((scratch) => {
    const [residual, correction] = [scratch.lanes(A.rows), scratch.lanes(A.rows)];
    return Array.from({ length: steps }, () => {
      multiply(work, residual, 0, 1, A, error);
      P.solve(residual, correction);
      const size = wasm.exports.subtractAndMeasure(A.rows, correction, error);
      return work.max(Number.isNaN(size) ? Infinity : size);
    });
  });
}

/** Tries an approximate inverse P on random errors of size 1. */
export function errorsLeft(work: Workspace, A: Float32Matrix, P: Preconditioner, steps: number): number[] {
  return work.withScratch((scratch) => relax(work, A, P, randomLanes(scratch, A.rows), steps));
}

/** Goes on to `steps` steps in all, or to a rate of `clear` after two. Returns the mean factor by which they reduce the residual. */
export type Trial = (steps: number, clear?: number) => number;

/** GCR on Ax = b, where `apply` sets q = APr for the preconditioner P. */
export function startTrial(owner: Workspace, nodes: number, apply: (r: number, q: number) => void, b: number): Trial {
  const dot = (x: number, y: number): number => dotLanes(owner, nodes, x, y);
  const [r, start] = [owner.lanes(nodes), dot(b, b)];
  const images: { q: number; square: number }[] = [];
  let rate = 1;
  addLanes(owner, nodes, r, b, 0, b);
  return (steps, clear = 0) => {
    while (images.length < steps && (images.length < 2 || rate > clear)) {
      const q = owner.lanes(nodes);
      apply(r, q);
      for (const image of images) addLanes(owner, nodes, q, q, -dot(q, image.q) / image.square, image.q);
      const square = dot(q, q);
      images.push({ q, square });
      addLanes(owner, nodes, r, r, -dot(r, q) / square, q);
      rate = portable.exp(portable.log(dot(r, r) / start) / (2 * images.length));
    }
    return Number.isNaN(rate) ? 1 : rate;
  };
}
