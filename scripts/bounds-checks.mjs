// Puts an assertion before every access to memory in a WebAssembly module. The assertions read the shadow memory that
// packages/kernels/src/runtime/shadow.ts describes and keeps.
import binaryen from "assemblyscript/binaryen";

const SHADOW_POINTER = 65520;
const FEATURES = [
  "Atomics",
  "BulkMemory",
  "BulkMemoryOpt",
  "MutableGlobals",
  "NontrappingFPToInt",
  "SignExt",
  "SIMD128",
];
const WIDTH = { i32: 4, f32: 4, i64: 8, f64: 8, v128: 16 };

/** An instruction of the text format: its type, its operation, and what follows, such as an offset. */
const ACCESS = /^ *(?:(i32|i64|f32|f64|v128)\.((?:atomic\.)?(?:load|store|rmw)\S*)|memory\.(copy|fill))(.*)$/gm;

const STASH = Object.keys(WIDTH).flatMap((type) =>
  [0, 1].map((k) => `(global $stash.${type}.${k} (mut ${type}) (${type}.const ${type === "v128" ? "i64x2 0 0" : 0}))`),
);

// A load may end in the 16 bytes behind an array, which the heap keeps readable for the last vector of a loop.
const ASSERTIONS = `
 ${STASH.join("\n ")}
 (export "checksBounds" (func $checksBounds))
 (func $checksBounds)
 (func $isLive (param $at i32) (result i32)
  (i32.lt_u
   (i32.and (local.get $at) (i32.const 15))
   (i32.load8_u (i32.add (i32.load (i32.const ${SHADOW_POINTER})) (i32.shr_u (local.get $at) (i32.const 4))))))
 (func $assertByte (param $at i32) (param $slack i32)
  (if (i32.eqz (i32.load (i32.const ${SHADOW_POINTER}))) (then (return)))
  (if (call $isLive (local.get $at)) (then (return)))
  (if (i32.eqz (local.get $slack)) (then (unreachable)))
  (if (i32.eqz (call $isLive (i32.and (i32.sub (local.get $at) (i32.const 16)) (i32.const -16))))
   (then (if (i32.eqz (call $isLive (i32.and (local.get $at) (i32.const -16)))) (then (unreachable))))))
 (func $assert (param $base i32) (param $offset i32) (param $bytes i32) (param $slack i32) (result i32)
  (local $at i32)
  (local.set $at (i32.add (local.get $base) (local.get $offset)))
  (if (local.get $bytes) (then
   (call $assertByte (local.get $at) (local.get $slack))
   (call $assertByte (i32.add (local.get $at) (i32.sub (local.get $bytes) (i32.const 1))) (local.get $slack))))
  (local.get $base))
 (func $memory.fill (param $to i32) (param $byte i32) (param $bytes i32)
  (memory.fill (call $assert (local.get $to) (i32.const 0) (local.get $bytes) (i32.const 0))
   (local.get $byte) (local.get $bytes)))
 (func $memory.copy (param $to i32) (param $from i32) (param $bytes i32)
  (memory.copy (call $assert (local.get $to) (i32.const 0) (local.get $bytes) (i32.const 0))
   (call $assert (local.get $from) (i32.const 0) (local.get $bytes) (i32.const 1)) (local.get $bytes)))
`;

function bytesOf(type, operation) {
  const [, bits, lanes = 1] = operation.match(/(\d+)(?:x(\d+))?/) ?? [];
  return bits === undefined ? WIDTH[type] : (bits / 8) * lanes;
}

/** The operands that lie on the stack above the address are put aside while it is checked. */
function withAssertion(line, type, operation, bulk, rest) {
  if (bulk !== undefined) return `call $memory.${bulk}`;
  const isLoad = operation.includes("load");
  const above = operation.includes("cmpxchg") ? [0, 1] : isLoad && !operation.includes("lane") ? [] : [0];
  const offset = rest.match(/offset=(\d+)/)?.[1] ?? 0;
  return [
    ...above.map((k) => `global.set $stash.${type}.${k}`),
    `i32.const ${offset} i32.const ${bytesOf(type, operation)} i32.const ${Number(isLoad)} call $assert`,
    ...above.toReversed().map((k) => `global.get $stash.${type}.${k}`),
    line,
  ].join("\n");
}

/** Takes the text that the compiler writes, with one instruction on each line, and returns the checked binary. */
export function withBoundsChecks(text) {
  const body = text.slice(0, text.lastIndexOf(")")).replace(ACCESS, withAssertion);
  const module = binaryen.parseText(`${body}${ASSERTIONS})`);
  module.setFeatures(FEATURES.reduce((all, name) => all | binaryen.Features[name], 0));
  if (!module.validate()) throw new Error("The module with bounds checks is not valid.");
  binaryen.setDebugInfo(true);
  return module.emitBinary();
}
