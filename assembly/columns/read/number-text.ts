// The spread digits of a run of numbers to decimal text. A load from the first digit that counts drops the zeros.

import { NULL } from "./field";
import { digitsAt, isNegativeAt, NumberField } from "./number-field";

function significantLanes(at: usize): u32 {
  return i8x16.bitmask(i8x16.gt_s(v128.load(at), i8x16.splat(0)));
}

/** Precondition: one vector. What is written past a text's end is overwritten by the next. */
function writeShortTexts(field: NumberField, first: u32, count: u32): void {
  const values = field.values;
  const flags = field.flags + first;
  const offsets = field.offsets + 4 * first;
  const notes = field.scratch;
  const point = 16 - field.scale;
  const firstKeptLane: u32 = 1 << (point - field.wholeDigits);
  const fractionSize = field.scale + u32(field.scale != 0);
  const zeros = i8x16.splat(0x30);
  let out = values + load<u32>(offsets);
  let digits = digitsAt(field, 0);
  for (let index: u32 = 0; index < count; index++, digits += 16) {
    if (!(load<u8>(flags + index) & NULL)) {
      const significant = significantLanes(digits);
      const skipped = <u32>ctz(significant | firstKeptLane);
      store<u8>(out, 0x2d);
      out += min(isNegativeAt(notes + index), significant);
      v128.store(out, v128.or(v128.load(digits + skipped), zeros));
      out += point - skipped;
      store<u8>(out, 0x2e);
      v128.store(out, v128.or(v128.load(digits + point), zeros), 1);
      out += fractionSize;
    }
    store<u32>(offsets + 4 * index, out - values, 4);
  }
}

function copyAsText(from: usize, size: usize, out: usize): usize {
  v128.store(out, v128.or(v128.load(from), i8x16.splat(0x30)));
  for (let done: usize = 16; done < size; done += 16) {
    v128.store(out + done, v128.or(v128.load(from + done), i8x16.splat(0x30)));
  }
  return out + size;
}

/** Behind the last digit that is not 0, or at `start` if there is none. */
function significantEnd(start: usize, end: usize): usize {
  for (; end > start; end -= 16) {
    const significant = significantLanes(end - 16);
    if (significant) return max<usize>(start, end + 16 - clz(significant));
  }
  return start;
}

/** The search goes backwards and keeps its last find, so that its loop is never mispredicted. */
function writeLongText(field: NumberField, digits: usize, end: usize, minusCount: u32, out: usize): usize {
  let start = end;
  for (let at = end; at > digits; ) {
    at -= 16;
    const significant = significantLanes(at);
    start = select<usize>(at + ctz(significant), start, significant);
  }
  store<u8>(out, 0x2d);
  out += minusCount & u32(start < end);
  const point = end - field.scale;
  start = min<usize>(start, point - field.wholeDigits);
  out = inline.always(copyAsText(start, point - start, out));
  if (field.dropsZeros) end = significantEnd(point, end);
  if (end == point) return out;
  store<u8>(out, 0x2e);
  return inline.always(copyAsText(point, end - point, out + 1));
}

function writeLongTexts(field: NumberField, first: u32, count: u32): void {
  const size = 16 * field.vectorCount;
  let out = field.values + load<u32>(field.offsets + 4 * first);
  for (let index: u32 = 0, digits = digitsAt(field, 0); index < count; index++, digits += size) {
    const isNull = load<u8>(field.flags + first + index) & NULL;
    if (!isNull) out = writeLongText(field, digits, digits + size, isNegativeAt(field.scratch + index), out);
    store<u32>(field.offsets + 4 * (first + index), out - field.values, 4);
  }
}

/** Precondition: the vectors have room for the scale and the whole digits. */
export function writeTexts(field: NumberField, first: u32, count: u32): void {
  if (field.vectorCount == 1 && !field.dropsZeros) writeShortTexts(field, first, count);
  else writeLongTexts(field, first, count);
}
