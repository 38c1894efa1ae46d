import { Ints, Reals } from "@spal/kernels/assembly/arrays";

export { Ints, Reals };

/** No vertex, no front, the end of a list. */
export const NONE: i32 = -1;

export function fill(array: Ints, length: i32, value: i32): void {
  let k = 0;
  for (; k + 4 <= length; k += 4) v128.store(changetype<usize>(array.from(k)), i32x4.splat(value));
  for (; k < length; k++) array[k] = value;
}

/** Copies forwards, so the target may overlap the source from below. */
export function copy(target: Ints, source: Ints, length: i32): void {
  let k = 0;
  for (; k + 4 <= length; k += 4) v128.store(changetype<usize>(target.from(k)), source.four(k));
  for (; k < length; k++) target[k] = source[k];
}

export function invert(permutation: Ints, length: i32, inverse: Ints): void {
  for (let k = 0; k < length; k++) inverse[permutation[k]] = k;
}

/** True for the first thread that asks. The word at this address starts as 0. */
// @inline
export function claim(address: usize): bool {
  return atomic.xchg<i32>(address, 1) === 0;
}

// Work arrays are taken from a stack in a block that the caller lends to this thread.
let top: usize = 0;
let limit: usize = 0;

/** For a build with bounds checks: of `bytes` at `address`, the first `live` may be used. See runtime/shadow.ts in kernels. */
function markLive(address: usize, bytes: usize, live: usize): void {
  const shadow = load<usize>(65520) + (address >> 4);
  for (let at: usize = 0; at < bytes; at += 16)
    store<u8>(shadow + (at >> 4), at < live ? min<usize>(live - at, 16) : 0);
}

export function useScratch(address: usize, bytes: usize): void {
  top = address;
  limit = address + bytes;
  if (CHECKS_BOUNDS) markLive(address, bytes & ~15, 0);
}

export function takeBytes(bytes: usize): usize {
  const address = top;
  const size = ((bytes + 15) & ~15) + (CHECKS_BOUNDS ? 16 : 0);
  if (size > limit - top) unreachable();
  if (CHECKS_BOUNDS) markLive(address, size, bytes);
  top += size;
  return address;
}

export function take(length: i32): Ints {
  return changetype<Ints>(takeBytes((length as usize) << 2));
}

export function takeFilled(length: i32, value: i32): Ints {
  const array = take(length);
  fill(array, length, value);
  return array;
}

export function takeReals(length: i32): Reals {
  return changetype<Reals>(takeBytes((length as usize) << 3));
}

/** An instance of an unmanaged class, with its fields unset. */
export function takeRecord<Record>(): Record {
  return changetype<Record>(takeBytes(offsetof<Record>()));
}

export function takeCopy<Record>(original: Record): Record {
  const record = takeRecord<Record>();
  copy(changetype<Ints>(record), changetype<Ints>(original), offsetof<Record>() >> 2);
  return record;
}

export function scratchLeft(): usize {
  return limit - top;
}

/** The state of the stack, to `release` to. */
export function scratchTop(): usize {
  return top;
}

export function release(to: usize): void {
  top = to;
}
