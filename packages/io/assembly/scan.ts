import { nearestDouble } from "./decimal";

export { powerTableBytes, tabulatePowers } from "./decimal";

const TAB: u32 = 9;
const LINE_FEED: u32 = 10;
const CARRIAGE_RETURN: u32 = 13;
const SPACE: u32 = 32;
const PLUS: u32 = 43;
const MINUS: u32 = 45;
const ZERO: u32 = 48;
/** With the bits of this mask set, d, e, D and E all become e. */
const EXPONENT_MASK: u32 = 0x21;
const LOWER_E: u32 = 0x65;
/** Below these, one more digit, or eight more, stay below 10¹⁹. */
const ROOM_FOR_ONE: u64 = 1_000_000_000_000_000_000;
const ROOM_FOR_EIGHT: u64 = 100_000_000_000;

// @inline
function codeAt(at: usize): u32 {
  return u32(load<u8>(at));
}

// @inline
function isDigit(code: u32): bool {
  return code - ZERO < 10;
}

// @inline
function isLineEnd(code: u32): bool {
  return code === LINE_FEED || code === CARRIAGE_RETURN;
}

// @inline
function afterBlanks(from: usize): usize {
  let at = from;
  while (codeAt(at) === SPACE || codeAt(at) === TAB) at++;
  return at;
}

/** Each byte of `word` is a character XOR "0". It is below 10 if neither it nor it plus 118 reaches 128. */
// @inline
function areEightDigits(word: u64): bool {
  return ((word | (word + u64(0x76767676) * 0x100000001)) & (u64(0x80808080) * 0x100000001)) === 0;
}

/** Joins neighbours three times over: digits to pairs, pairs to fours, fours to the whole. */
// @inline
function eightDigits(word: u64): u64 {
  const pairs = (word * 10 + (word >> 8)) & (u64(0x00ff00ff) * 0x100000001);
  const fours = (pairs * 100 + (pairs >> 16)) & (u64(0xffff) * 0x100000001);
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/** Stores the number that starts at `from` and returns where it ends, or 0 if it is not a plain number. */
// @inline
function scanNumber(from: usize, mark: u32, powers: usize, to: usize): usize {
  const negative = codeAt(from) === MINUS;
  const start = from + usize(negative) + usize(codeAt(from) === PLUS);
  let at = start;
  let digits: u64 = 0;
  let exponent = 0;
  let cut = false;
  for (; isDigit(codeAt(at)); at++) {
    if (digits >= ROOM_FOR_ONE) return 0;
    digits = 10 * digits + u64(codeAt(at) - ZERO);
  }
  if (codeAt(at) === mark) {
    const fraction = ++at;
    for (; digits < ROOM_FOR_EIGHT; at += 8) {
      const word = load<u64>(at) ^ (u64(0x30303030) * 0x100000001);
      if (!areEightDigits(word)) break;
      digits = 100_000_000 * digits + eightDigits(word);
    }
    for (; isDigit(codeAt(at)) && digits < ROOM_FOR_ONE; at++) digits = 10 * digits + u64(codeAt(at) - ZERO);
    exponent = i32(fraction - at);
    for (; isDigit(codeAt(at)); at++) cut = cut || codeAt(at) !== ZERO;
    if (at === start + 1) return 0;
  } else if (at === start) return 0;
  if ((codeAt(at) | EXPONENT_MASK) === LOWER_E) {
    const downwards = codeAt(++at) === MINUS;
    at += usize(downwards) + usize(codeAt(at) === PLUS);
    const powerStart = at;
    let power = 0;
    for (; isDigit(codeAt(at)); at++) power = 10 * power + i32(codeAt(at) - ZERO);
    if (at === powerStart || at > powerStart + 8) return 0;
    exponent += select<i32>(-power, power, downwards);
  }
  const value = nearestDouble(digits, exponent, cut, powers);
  if (value < 0) return 0;
  store<u64>(to, reinterpret<u64>(value) | (u64(negative) << 63));
  return at;
}

/**
 * Reads equally wide rows of plain numbers from the whole lines between `start` and `end`, into at most `capacity`
 * doubles at `values`. It stops before a line that has another width, does not fit, or holds anything else.
 * `separator` and `mark` are character codes, and a separator of −1 stands for blanks.
 * Stores three integers at `result`: the rows, their width, and the bytes that they took. With no rows, the width
 * is how far the first line got.
 */
export function scanRows(
  start: usize,
  end: usize,
  separator: i32,
  mark: u32,
  powers: usize,
  values: usize,
  capacity: i32,
  result: usize,
): void {
  let lineStart = start;
  let at = start;
  let rows = 0;
  let width = 0;
  let filled = 0;
  // Every line has a line end, which stops all inner loops.
  while (at < end && filled < capacity) {
    const stop = scanNumber(afterBlanks(at), mark, powers, values + 8 * usize(filled++));
    if (stop === 0) break;
    at = afterBlanks(stop);
    if (i32(codeAt(at)) === separator) at = afterBlanks(at + 1);
    else if (!isLineEnd(codeAt(at)) && (separator >= 0 || at === stop)) break;
    if (!isLineEnd(codeAt(at))) continue;

    if (rows === 0) width = filled;
    else if (filled !== (rows + 1) * width) break;
    rows++;
    at += codeAt(at) === CARRIAGE_RETURN && at + 1 < end && codeAt(at + 1) === LINE_FEED ? 2 : 1;
    lineStart = at;
  }
  store<i32>(result, rows);
  store<i32>(result, rows > 0 ? width : filled, 4);
  store<i32>(result, i32(lineStart - start), 8);
}
