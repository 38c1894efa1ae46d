// What a kernel can reach beyond the heap, by the number that src/runtime/attachments.ts gave it. Addresses cross as
// f64, since JavaScript would read one above 2 GiB as negative.

/** Calls a routine of the host, or the kernel of a further memory. It ignores the arguments that it has no use for. */
export declare function callAttached(
  id: i32,
  a: f64,
  b: f64,
  c: f64,
  d: f64,
  e: f64,
  f: f64,
  g: f64,
  h: f64,
  i: f64,
  j: f64,
): void;

/** Copies from the heap to a further memory. */
export declare function writeAttached(id: i32, to: f64, from: f64, bytes: f64): void;

/** Copies from a further memory to the heap. */
export declare function readAttached(id: i32, to: f64, from: f64, bytes: f64): void;
