/** Replaces each of some bytes by its entry in a table of 256. */
export function translate(bytes: usize, length: usize, table: usize): void {
  for (let at = bytes; at < bytes + length; at++) store<u8>(at, load<u8>(table + load<u8>(at)));
}
