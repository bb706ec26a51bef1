// Bytes as they are, given as such or in hexadecimal; and truth values into indicators.

import { isSelected } from "../../lanes";
import { storePadding } from "./characters";
import {
  BITS,
  BYTES,
  DIGIT_ZERO,
  DOUBLES,
  fieldOf,
  INTEGERS,
  isNullText,
  lowerWordOf,
  NOWHERE,
  Run,
  storeLastLanes,
  upperWordOf,
} from "./run";
import { storePrefix, TextField } from "./text-field";

/** From the end, 16 bytes at a time. Up to 15 bytes before the source are read. */
function copyBytes(to: usize, from: usize, count: u32): void {
  for (; count > 16; count -= 16) v128.store(to + count - 16, v128.load(from + count - 16));
  if (count > 0) inline.always(storeLastLanes(to + count, v128.load(from + count - 16), count));
}

/**
 * From the end, 16 digits at a time, so up to 15 bytes before the text are read. A digit's value is the lesser of its
 * distances from "0" and, plus 10, from "a". Returns false for any other character.
 */
function putHex(to: usize, text: usize, count: i32): bool {
  for (; count > 0; count -= 8) {
    const characters = v128.load(text + 2 * count - 16);
    const digits = i8x16.sub(characters, i8x16.splat(<i8>DIGIT_ZERO));
    const letters = i8x16.sub(v128.or(characters, i8x16.splat(0x20)), i8x16.splat(0x61));
    const wrong = v128.and(i8x16.gt_u(digits, i8x16.splat(9)), i8x16.gt_u(letters, i8x16.splat(5)));
    const size = min(count, 8);
    if (i8x16.bitmask(wrong) >> (16 - 2 * size)) return false;
    const nibbles = i8x16.min_u(digits, i8x16.add(letters, i8x16.splat(10)));
    const pairs = i16x8.shr_u(i16x8.mul(nibbles, i16x8.splat(16 * 256 + 1)), 8);
    inline.always(storeLastLanes(to + count, i8x16.narrow_i16x8_u(pairs, pairs), size));
  }
  return true;
}

/** A varying field takes any number of bytes that it has room for, and another only as many as it has. */
export function storeBytes(run: Run, format: TextField): u32 {
  const isHex = u32(run.kind != BYTES);
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const start = load<i32>(run.starts + 4 * index);
    const field = inline.always(fieldOf(run, index));
    if (start < 0 || field == NOWHERE) continue;
    const length = <u32>(load<i32>(run.ends + 4 * index) - start);
    const count = length >> isHex;
    const data = field + format.prefix;
    if (count << isHex == length && (format.prefix ? count <= format.size : count == format.size)) {
      if (format.prefix) storePadding(data, format.size, format);
      storePrefix(field, format, count);
      if (!isHex) copyBytes(data, run.values + start, count);
      if (!isHex || putHex(data, run.values + start, count)) continue;
    }
    store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}

const LOWER_CASE: u64 = 0x2020202020;
/** "true" and "false", as they lie in memory. */
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;

/** 1 or 0, or more for a value that is neither. */
function truthOf(run: Run, index: u32): u32 {
  if (run.kind == BITS) return u32(isSelected(run.values, index));
  if (run.kind == DOUBLES) {
    const value = load<f64>(run.values + 8 * index);
    return u32(value != 0) + u32(value != 0 && value != 1);
  }
  if (run.kind == INTEGERS) {
    const lower = lowerWordOf(run, index);
    return run.scale == 0 && upperWordOf(run, index, lower) == 0 ? <u32>min<u64>(lower, 2) : 2;
  }
  const start = load<i32>(run.starts + 4 * index);
  const length = load<i32>(run.ends + 4 * index) - start;
  const word = load<u64>(run.values + start);
  if (length == 1) return (<u32>word & 0xff) - DIGIT_ZERO;
  const lowered = word | LOWER_CASE;
  const isTrue = u32(length == 4) & u32((lowered & 0xffffffff) == TRUE);
  const isFalse = u32(length == 5) & u32((lowered & 0xffffffffff) == FALSE);
  return 2 - isTrue - 2 * isFalse;
}

/** `zero` is the address of the page's digit 0. */
export function storeIndicators(run: Run, zero: usize): u32 {
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const field = inline.always(fieldOf(run, index));
    if (field == NOWHERE || inline.always(isNullText(run, index))) continue;
    const truth = inline.always(truthOf(run, index));
    if (truth <= 1) store<u8>(field, load<u8>(zero) + truth);
    else store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}
