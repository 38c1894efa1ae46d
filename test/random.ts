/** A seeded stream of numbers in [0, 1), from a 32-bit counter passed through an integer hash. */
export function random(seed) {
  let counter = Math.imul(seed, 0x2c1b3c6d) >>> 0;
  return () => {
    counter = (counter + 0x9e3779b9) >>> 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Entries drawn from [−1, 1). */
export const randomVector = (length, next) => Float64Array.from({ length }, () => 2 * next() - 1);
