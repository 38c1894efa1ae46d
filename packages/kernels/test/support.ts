import { VectorSpace } from "@spal/kernels";
import fc from "fast-check";
import { onTestFinished } from "vitest";

export const SEEDED = { seed: 2, numRuns: 40 };
export const sizes = fc.oneof(fc.nat(20), fc.constantFrom(511, 512, 513, 1024), fc.nat(3000));
export const dot = (x, y) => x.reduce((sum, entry, i) => sum + entry * y[i], 0);

export function openSpace(size, threads = 1) {
  const space = new VectorSpace(size, { threads });
  onTestFinished(() => space.dispose());
  return space;
}
