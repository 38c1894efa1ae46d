import { readVector } from "@spal/io";
import { expect, test } from "vitest";
import { random } from "../../../test/random";
import { bytes } from "./support";

async function expectRoundedLikeNumber(words) {
  const read = await readVector(
    bytes(`%%MatrixMarket matrix array real general\n${words.length} 1\n${words.join("\n")}`),
  );
  expect(words.filter((word, k) => !Object.is(read[k], Number(word)))).toEqual([]);
}

test("the edges of double precision", async () => {
  await expectRoundedLikeNumber(
    `0 -0 -0.0e5 0e999 .5 5. 1e22 1e23 8.5e22 9007199254740993 9007199254740992.5 9007199254740993.0000000001
    9999999999999999999 18446744073709551616 1.7976931348623157e308 2.2250738585072011e-308 4.9e-324 2.4e-324 1e-999
    1e-270 1e270 9999999999999999999e270 0.${"0".repeat(400)}1e400 1${"0".repeat(400)}e-400 000001.5 1e00000000001
    1.00000000000000011102230246251565404236316680908203125 1.00000000000000011102230246251565404236316680908203126`.split(
      /\s+/,
    ),
  );
});

test("random doubles at every precision", async () => {
  const next = random(1);
  const words = Array.from({ length: 100_000 }, (_, k) => {
    const value = (next() - 0.5 + next() * 2 ** -32) * 10 ** Math.floor((next() - 0.5) * (k % 2 ? 30 : 614));
    return k % 3 ? value.toExponential(Math.floor(26 * next())) : value.toPrecision(17);
  });
  await expectRoundedLikeNumber(words);
});

test("numbers at and beside the midpoint of two doubles", async () => {
  const next = random(2);
  const words = Array.from({ length: 20_000 }).flatMap(() => {
    // An odd number of 54 bits, divided by 2^shift, lies halfway.
    const odd =
      2n ** 53n + 2n * (BigInt(Math.floor(next() * 2 ** 26)) * 2n ** 26n + BigInt(Math.floor(next() * 2 ** 26))) + 1n;
    const shift = Math.floor(next() ** 3 * 60);
    const digits = odd * 5n ** BigInt(shift);
    return [-1n, 0n, 1n].map((nudge) => `0.${digits + nudge}e${String(digits).length - shift}`);
  });
  await expectRoundedLikeNumber(words);
});
