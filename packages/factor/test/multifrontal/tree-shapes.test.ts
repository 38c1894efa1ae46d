// Assembly trees of extreme shape. The natural order of each matrix makes the tree that its name says.
import { heap, startWorkers, withArena } from "@spal/kernels/wasm";
import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { random, randomVector } from "../../../../test/random";
import { analyse, factor } from "../../src";
import { MemoryPlan } from "../../src/multifrontal/memory-plan";
import { numeric } from "../../src/multifrontal/module";
import { backwardError, EPSILON, fromEntries } from "./helpers";

beforeAll(() => startWorkers(8));

/**
 * A dominant symmetric matrix of cliques, in postorder. Clique k has `sizeOf(k)` unknowns, and its first is coupled
 * to the first `reach` of clique `parentOf(k)`, which is later, or −1.
 */
function cliqueTree(count, sizeOf, parentOf, reach) {
  const start = [0];
  for (let k = 0; k < count; k++) start.push(start[k] + sizeOf(k));
  const weight = new Float64Array(start[count]).fill(1);
  const entries = [];
  const couple = (i, j) => {
    const value = Math.sin(i + 2 * j);
    entries.push([i, j, value], [j, i, value]);
    weight[i] += 1;
    weight[j] += 1;
  };
  for (let k = 0; k < count; k++) {
    // A star around the first unknown fills in to a clique, and takes far fewer entries.
    for (let i = start[k] + 1; i < start[k + 1]; i++) couple(start[k], i);
    const parent = parentOf(k);
    if (parent < 0) continue;
    for (let j = start[parent]; j < Math.min(start[parent] + reach, start[parent + 1]); j++) couple(start[k], j);
  }
  return fromEntries(weight.length, entries.concat(Array.from(weight, (value, i) => [i, i, value])));
}

const chain = (count) => (k) => (k + 1 < count ? k + 1 : -1);
const star = (count) => (k) => (k + 1 < count ? count - 1 : -1);
/** Odd cliques form a spine, and each has the clique before it for a leaf. */
const caterpillar = (count) => (k) => (k + 1 + (k % 2) < count ? k + 1 + (k % 2) : -1);

const SHAPES = {
  "a chain": () => cliqueTree(4000, () => 12, chain(4000), 4),
  "a caterpillar": () => cliqueTree(4000, () => 12, caterpillar(4000), 4),
  "a star of 5,000 children": () => cliqueTree(5001, () => 10, star(5001), 3),
  "a forest of 5,000 roots": () =>
    cliqueTree(
      5000,
      () => 10,
      () => -1,
      0,
    ),
  "a huge root with tiny children": () => cliqueTree(2001, (k) => (k < 2000 ? 3 : 900), star(2001), 5),
  "a huge leaf under a chain": () => cliqueTree(2000, (k) => (k > 0 ? 10 : 700), chain(2000), 4),
};

const analyseInOrder = (A) => analyse(A, { ordering: Int32Array.from({ length: A.rows }, (_, i) => i) });

it.each(Object.keys(SHAPES))("gives the same right answer on 1 to 8 threads for %s", (shape) => {
  const A = SHAPES[shape]();
  const b = randomVector(A.rows, random(1));
  const analysis = analyseInOrder(A);
  for (const symmetric of [false, true]) {
    const [alone, ...shared] = (symmetric ? [1, 2, 4, 6, 8] : [1, 3, 5, 7]).map((threads) => {
      const F = factor(A, analysis, { symmetric, threads });
      const x = F.solve(b);
      F.dispose();
      return x;
    });
    expect(backwardError(A, alone, b)).toBeLessThan(100 * EPSILON.double);
    for (const x of shared) expect(Buffer.from(x.buffer).equals(Buffer.from(alone.buffer))).toBe(true);
  }
  analysis.dispose();
});

it("cuts any tree into no more tasks than it has room for", () => {
  const shapes = fc.record({ seed: fc.nat(), span: fc.constantFrom(1, 2, 3, 30, 3000), most: fc.constantFrom(9, 40) });
  const property = fc.property(shapes, ({ seed, span, most }) => {
    const [count, next] = [2000, random(seed)];
    const parentOf = (k) => (k + 1 < count ? Math.min(k + 1 + Math.floor(span * next()), count - 1) : -1);
    const analysis = analyseInOrder(cliqueTree(count, () => Math.ceil(most * next()), parentOf, 3));
    for (let threads = 1; threads <= 8; threads++) {
      withArena((arena) => {
        const plan = new MemoryPlan(analysis, { precision: "double", symmetric: false, threads }, arena);
        for (const { schedule } of [plan.factorization, plan.solve]) {
          // A Schedule starts with its count, its tasks and its queue, which follows the room for the tasks.
          const [tasks, start, end] = heap.i32(schedule, 3);
          expect(tasks * (numeric.exports.taskBytes() - 4)).toBeLessThanOrEqual(end - start);
        }
      });
    }
    analysis.dispose();
  });
  fc.assert(property, { seed: 2, numRuns: 10 });
});
