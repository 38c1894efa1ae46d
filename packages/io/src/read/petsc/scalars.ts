import { viewOf } from "../../bytes/numbers";

/** The bytes of the values of each object in a file. */
type Objects = readonly { scalars: Uint8Array }[];

const SAMPLE_PAIRS = 4096;

/** The first scalars of each object, as pairs of single-precision numbers. */
function samplePairs(objects: Objects): [number, number][] {
  return objects.slice(0, 16).flatMap(({ scalars }) => {
    const view = viewOf(scalars);
    const length = Math.min(Math.floor(scalars.length / 8), SAMPLE_PAIRS);
    return Array.from({ length }, (_, k): [number, number] => [view.getFloat32(8 * k), view.getFloat32(8 * k + 4)]);
  });
}

/**
 * Read as a single, the second half of a double is zero or has a random exponent, which comes within 2^±12 of the first
 * half one time in ten. An imaginary part nearly always does.
 */
export function arePairsOfSingles(objects: Objects): boolean {
  const distinct = new Map(
    samplePairs(objects)
      .filter(([, second]) => second !== 0)
      .map(([first, second]) => [Math.abs(second), first]),
  );
  const close = [...distinct].filter(
    ([second, first]) => first === 0 || Math.abs(Math.log2(second / Math.abs(first))) <= 12,
  );
  return close.length >= 6 && close.length >= 0.9 * distinct.size;
}

/** A file of doubles that is cut off halfway through its last values has the length of a file of singles. */
export function areHalvedDoubles(objects: Objects): boolean {
  const pairs = samplePairs(objects);
  const isWild = (single: number) => single !== 0 && !(Math.abs(Math.log2(Math.abs(single))) < 64);
  if (objects.length > 1 || pairs.length < 2 || pairs.some(([first]) => isWild(first))) return false;
  return (
    pairs.every(([first, second]) => first !== 0 && second === 0) ||
    8 * pairs.filter(([, second]) => isWild(second)).length > pairs.length
  );
}
