import { CsrMatrix } from "@spal/kernels";
import { heap, partitioned } from "@spal/kernels/wasm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sparse } from "../../../test/matrices";
import { random } from "../../../test/random";
import { SEEDED } from "./support";

test("a matrix that is rearranged in its own memory equals the one that is selected from it", () => {
  partitioned(CsrMatrix.identity(1), { order: Int32Array.of(0), split: 1, rowSigns: Int8Array.of(-1) });
  const before = heap.bytesInUse;
  const shares = fc.constantFrom(0, 0.1, 0.5, 0.9, 1);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1200 }), shares, fc.boolean(), fc.nat(), (size, share, trailing, seed) => {
      const next = random(seed);
      const A = sparse(size, size, (add) => {
        for (let i = 0; i < size; i++) {
          const length = next() < 0.01 ? size : 6 * next() - 1;
          for (let k = 0; k < length; k++) add(i, Math.floor(size * next()), next() - 0.5);
        }
      });
      const unknowns = Array.from({ length: size }, (_, i) => i);
      const isLate = unknowns.map((i) => (trailing ? i >= (1 - share) * size : next() < share));
      const early = unknowns.filter((i) => !isLate[i]);
      const order = Int32Array.from([...early, ...unknowns.filter((i) => isLate[i])]);
      const rowSigns = Int8Array.from(unknowns, () => (next() < 0.5 ? -1 : 1));
      expect(partitioned(A, { order, split: early.length, rowSigns })).toEqual(
        A.scaleRows(rowSigns).submatrix(order, order),
      );
    }),
    SEEDED,
  );
  expect(heap.bytesInUse).toBe(before);
});
