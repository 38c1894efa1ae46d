import { VectorSpace } from "@spal/kernels";
import { copyToHeap, heapResidual } from "@spal/kernels/wasm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { times } from "../../../test/linear-algebra";
import { sparse } from "../../../test/matrices";
import { random } from "../../../test/random";

test("a residual that cancels to its last digit is still right to fourteen", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 600 }), fc.nat(), (n, seed) => {
      const next = random(seed);
      // Whole numbers of 53 bits, so that BigInt gives the exact result.
      const whole = () => Math.floor(next() * 2 ** 26) * 2 ** 27 + Math.floor(next() * 2 ** 27) - 2 ** 52;
      const A = sparse(n, n, (add) => {
        for (let i = 0; i < n; i++) for (let k = 0; k < Math.min(i % 9, n); k++) add(i, (i + k) % n, whole());
      });
      const z = Array.from({ length: n }, whole);
      const b = times(A, z);
      const space = new VectorSpace(n);
      const [r, terms] = [space.vector(), space.vector()];
      space.run(heapResidual(copyToHeap(A, space.arena), space.vector().set(z), space.vector().set(b), r, terms));
      const [found, sizes] = [r.toArray(), terms.toArray()];
      space.dispose();
      for (let i = 0; i < n; i++) {
        let [exact, size] = [-BigInt(b[i]), Math.abs(b[i])];
        for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) {
          exact += BigInt(A.value[k]) * BigInt(z[A.column[k]]);
          size += Math.abs(A.value[k] * z[A.column[k]]);
        }
        expect(Math.abs(found[i] - Number(exact))).toBeLessThanOrEqual(1e-30 * size);
        expect(Math.abs(sizes[i] - size)).toBeLessThanOrEqual(1e-14 * size);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});
