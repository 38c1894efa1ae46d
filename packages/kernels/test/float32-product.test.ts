import { CsrMatrix } from "@spal/kernels";
import {
  BlockedMatrix,
  createField,
  extractBlock,
  heap,
  product,
  startWorkers,
  threadsStarted,
  toDoubles,
  Workspace,
} from "@spal/kernels/wasm";
import { expect, test } from "vitest";
import { kept } from "../../../test/kept";
import { convectionDiffusion, sparse } from "../../../test/matrices";

/** A² + A through single precision, which is exact for small whole numbers. */
function squarePlusItself(A, threads) {
  const work = kept(new Workspace(threads));
  const [scale, diagonal] = [work.copy(new Float64Array(A.rows).fill(1)), work.copy(A.diagonal())];
  const side = { field: createField(work, 0, A.rows), by: "node" };
  const single = extractBlock(work, { A: kept(new BlockedMatrix(A, A.rows, threads)), scale, diagonal }, side);
  const { rows, entries, rowStart, column, value } = toDoubles(work, product(work, single, single, single));
  const arrays = { column: heap.i32(column, entries), value: heap.f64(value, entries) };
  return CsrMatrix.fromCsr({ rows, columns: rows, rowStart: heap.i32(rowStart, rows + 1), ...arrays });
}

/** Only every 37th row is sampled, so these rows make the guess of the size far too small or too large. */
const banded = (isLong) =>
  sparse(5000, 5000, (add) => {
    for (let i = 0; i < 5000; i++) for (let k = 0; isLong(i) && k < 12; k++) add(i, (i + k * k) % 5000, 1 + (k % 3));
  });

test.each([
  ["about right", convectionDiffusion(70)],
  ["zero", banded((i) => i % 37 !== 0)],
  ["too large", banded((i) => i % 37 === 0)],
])("a product is complete when the guess of its size is %s", async (_, A) => {
  startWorkers(3);
  await threadsStarted();
  const expected = A.multiply(A).add(A);
  for (const threads of [1, 3]) {
    const found = squarePlusItself(A, threads);
    expect(found.entries).toBe(expected.entries);
    expect(found.add(expected, -1).value.every((entry) => entry === 0)).toBe(true);
  }
});
