import { MemoryError } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import fc from "fast-check";
import { expect, test } from "vitest";

test("allocations never overlap, and freeing them in any order leaves one gap", () => {
  const available = heap.bytesAvailable;
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(100_000), fc.nat(), fc.boolean()), { maxLength: 60, size: "max" }),
      (steps) => {
        const live = [];
        for (const [bytes, pick, free] of steps) {
          const address = heap.allocate(bytes);
          expect(address % 64).toBe(0);
          expect(
            live.every((other) => address + bytes <= other.address || other.address + other.bytes <= address),
          ).toBe(true);
          live.push({ address, bytes });
          if (free) heap.free(live.splice(pick % live.length, 1)[0].address);
        }
        for (const { address } of live) heap.free(address);
        expect([heap.bytesInUse, heap.bytesAvailable]).toEqual([0, available]);
      },
    ),
    { seed: 3 },
  );
});

test("a request beyond the address space says what it needs, and takes nothing", () => {
  const { size } = heap;
  expect(() => heap.allocate(5 * 2 ** 30, "The factor")).toThrow(MemoryError);
  expect(() => heap.allocate(5 * 2 ** 30, "The factor")).toThrow(/The factor needs 5.00 GiB/);
  expect(heap.size).toBe(size);
});
