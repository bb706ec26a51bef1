// Where the values of one call come from and go to, and a store that touches no byte outside a field.

import { isSelected } from "../../lanes";

/** The kinds of values: those of `StoredValues` in bindings/kernel/columns/write/store.ts. */
export const TEXT: u32 = 0;
export const BYTES: u32 = 1;
export const INTEGERS: u32 = 2;
export const DOUBLES: u32 = 3;
export const BITS: u32 = 4;
export const DAYS: u32 = 5;
export const MILLISECONDS: u32 = 6;
export const MICROSECONDS: u32 = 7;

export const PLUS: u32 = 0x2b;
export const MINUS: u32 = 0x2d;
export const DIGIT_ZERO: u32 = 0x30;

/** Mirrors the words that bindings/kernel/wasm/columns/write/store.ts sets. */
@unmanaged
export class Run {
  count: u32;
  /** Fixed-width values, or the bytes that `starts` and `ends` count from. */
  values: usize;
  /** For text. A negative start is a null. */
  starts: usize;
  ends: usize;
  /** A bitmap, or 0. */
  validity: usize;
  /** The field of value i is at `target` plus `positions[i]`, or, if that address is 0, plus i times `stride`. */
  target: usize;
  stride: u32;
  positions: usize;
  leftovers: usize;
  /** Room for 64 digits ends here. */
  digitsEnd: usize;
  /**
   * Room for what a kernel works out before its loop. An engine may move any arithmetic into the loop that uses it, and
   * builds a constant vector anew each time, but it leaves a load as it is.
   */
  room: usize;
  kind: u32;
  /** The bytes of an integer. It is 4 too for a double that was a short float. */
  width: u32;
  isUnsigned: u32;
  /** An integer is divided by ten to the power of this. */
  scale: i32;
  /** Where text is a number: the character before its fraction, and the longest fraction that a kernel takes. */
  mark: u32;
  mostFraction: u32;
  /** A page's characters, or the powers of ten, for a kernel that needs them. */
  table: usize;
}

/** The address of a value that is not to be stored. */
export const NOWHERE: usize = 0xffffffff;

export function fieldOf(run: Run, index: u32): usize {
  if (!isSelected(run.validity, index)) return NOWHERE;
  if (run.positions == 0) return run.target + index * run.stride;
  const position = load<usize>(run.positions + 4 * index);
  return position == NOWHERE ? NOWHERE : run.target + position;
}

export function isNullText(run: Run, index: u32): bool {
  return run.kind <= BYTES && load<i32>(run.starts + 4 * index) < 0;
}

export function lowerWordOf(run: Run, index: u32): i64 {
  const value = run.values + run.width * index;
  return run.width == 4 ? <i64>load<i32>(value) : load<i64>(value);
}

/** The upper half of an integer's 128 bits. */
export function upperWordOf(run: Run, index: u32, lower: i64): i64 {
  if (run.width == 16) return load<i64>(run.values + 16 * index, 8);
  return run.isUnsigned ? 0 : lower >> 63;
}

export function laneNumbers(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** The last `count` lanes, as `storeEnds` takes them: their first eight in the lower half, and the upper half as it is. */
export function endsOf(lanes: v128, count: u32): v128 {
  const front = i8x16.swizzle(lanes, i8x16.add(laneNumbers(), i8x16.splat(<i8>(16 - count))));
  return i64x2.shuffle(front, lanes, 0, 3);
}

/** Stores from 1 to 16 bytes, as two stores that overlap. */
export function storeEnds(start: usize, ends: v128, count: u32): void {
  if (count >= 8) {
    v128.store64_lane(start, ends, 0);
    v128.store64_lane(start + count - 8, ends, 1);
  } else if (count >= 4) {
    v128.store32_lane(start, ends, 0);
    v128.store32_lane(start + count - 4, ends, 3);
  } else {
    if (count >= 2) v128.store16_lane(start, ends, 0);
    v128.store8_lane(start + count - 1, ends, 15);
  }
}

export function storeLastLanes(end: usize, lanes: v128, count: u32): void {
  inline.always(storeEnds(end - count, inline.always(endsOf(lanes, count)), count));
}
