import { expect, test } from "vitest";
import { Governor } from "../src/vector/governor";

/** The mean time of a pass that takes 1 alone and `withThreads` otherwise. */
function meanTime(governor, withThreads) {
  let total = 0;
  for (let pass = 0; pass < 50_000; pass++) {
    const time = governor.parallel ? withThreads : 1;
    governor.record(50_000, time);
    total += time;
  }
  return total / 50_000;
}

test("the governor stays within 3% of the faster way, also when that changes", () => {
  const governor = new Governor();
  for (const withThreads of [0.6, 2, 1.05, 0.9, 3]) {
    expect(meanTime(governor, withThreads) / Math.min(withThreads, 1)).toBeLessThan(1.03);
  }
});
