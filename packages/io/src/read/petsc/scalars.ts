import { viewOf } from "../../bytes/numbers";

const SAMPLE_OBJECTS = 16;
const SAMPLE_PAIRS = 4096;

type Pair = [first: number, second: number];

/** Scalars from all over an object, each as two single-precision numbers. */
function samplePairs(scalars: Uint8Array): Pair[] {
  const view = viewOf(scalars);
  const count = Math.floor(scalars.length / 8);
  const length = Math.min(count, SAMPLE_PAIRS);
  return Array.from({ length }, (_, k) => {
    const at = 8 * Math.floor((k * count) / length);
    return [view.getFloat32(at), view.getFloat32(at + 4)];
  });
}

const isWild = (single: number): boolean => single !== 0 && !(Math.abs(Math.log2(Math.abs(single))) < 64);

/** It has at most 8 significant bits, like a small whole number. */
const isRound = (single: number): boolean =>
  Number.isInteger(single / 2 ** (Math.floor(Math.log2(Math.abs(single))) - 7));

/**
 * Read as a single, the second half of a double is zero or has a random exponent, which comes within 2^±12 of the first
 * half one time in ten. An imaginary part nearly always does.
 */
export function arePairsOfSingles(objects: readonly Uint8Array[]): boolean {
  const pairs = objects
    .slice(0, SAMPLE_OBJECTS)
    .flatMap(samplePairs)
    .filter(([, second]) => second !== 0);
  const distinct = [...new Map(pairs.map((pair) => [Math.abs(pair[1]), pair])).values()];
  const close = distinct.filter(([first, second]) =>
    first === 0 ? !isWild(second) : Math.abs(Math.log2(Math.abs(second / first))) <= 12,
  );
  // A single that was widened to a double can have ±2 for its second half.
  const isTelling = ([first, second]: Pair) =>
    first === 0 || (isRound(first) && isRound(second) && Math.abs(second) !== 2);
  return close.length >= 0.9 * distinct.length && (close.length >= 6 || close.some(isTelling));
}

/** Doubles that are cut off halfway take as many bytes as the same number of singles. */
export function areHalvedDoubles(scalars: Uint8Array): boolean {
  const pairs = samplePairs(scalars);
  if (pairs.length < 2 || pairs.some(([first]) => isWild(first))) return false;
  const wild = pairs.filter(([, second]) => isWild(second)).length;
  return 8 * wild > pairs.length || pairs.every(([first, second]) => first !== 0 && second === 0);
}
