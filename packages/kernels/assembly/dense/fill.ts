// `memory.fill` and `memory.copy` leave WebAssembly for a call that costs more than a short loop.

/** Zeroes `length` bytes, a multiple of 16. */
export function clear(address: usize, length: usize): void {
  for (const end = address + length; address !== end; address += 16) v128.store(address, i32x4.splat(0));
}

/** Copies `length` bytes, a multiple of 16, between ranges that do not overlap. */
export function copy(to: usize, from: usize, length: usize): void {
  for (let at: usize = 0; at !== length; at += 16) v128.store(to + at, v128.load(from + at));
}
