// Zoned, packed and binary numbers to integers, 128-bit decimals or decimal text.
//
// Plainly: check the sign and each digit, and add the digits up or print them. Here a run of numbers goes through three
// passes, since loops that call nothing keep their values in registers. The first spreads the digits over vectors and
// notes each sign. The second judges the few numbers that the first found odd. The third makes the values, and makes
// text with no step through binary.

import { BAD_SIGN, clearDigits, decodeDigits, INVALID, NEGATIVE, signTable } from "../../number";
import { multiplyHigh } from "../../wide";
import { BLANK } from "../de-edit";
import { spreadBinary } from "./binary";
import { joinDigits, SIXTEEN_DIGITS } from "./digits";
import { AS_TEXT, absentFlags, blankFlags, NO_VALUE, NULL, noValueFlags, SPARE_DIGIT } from "./field";
import { digitsAt, isNegativeAt, NumberField, RUN, storeMagnitude, valueFlags } from "./number-field";
import { writeTexts } from "./number-text";

/** In a number's note, beside the upper nibble of its sign's entry: it may be absent, or have a bad or spare digit. */
export const ODD: u32 = 1;

/**
 * Where to load from; then for each lane its byte, FF for an upper nibble, its bits, its zero, 0F for the sign's digit,
 * and what takes a bad or spare digit to 80.
 */
const PLAN_BYTES: usize = 112;

/** One plan's masks bring sixteen digits of any zoned or packed form into a vector. Adds to the notes. */
function spreadVector(field: NumberField, vector: u32, starts: usize, count: u32): void {
  const plan = field.plans + PLAN_BYTES * vector;
  const loadAt = field.offset + load<u32>(plan);
  const signAt = field.offset + field.format.signAt;
  const signs = signTable(field.format);
  const pick = v128.load(plan, 16);
  const upper = v128.load(plan, 32);
  const keep = v128.load(plan, 48);
  const zero = v128.load(plan, 64);
  const signLane = v128.load(plan, 80);
  const margins = v128.load(plan, 96);
  const step = 16 * field.vectorCount;
  let to = digitsAt(field, 0) + 16 * vector;
  for (let note = field.scratch, last = note + count; note < last; note++, starts += 4, to += step) {
    const start = load<u32>(starts);
    const sign = signs + load<u8>(start + signAt);
    const picked = i8x16.swizzle(v128.load(start + loadAt), pick);
    const plain = v128.xor(v128.and(v128.bitselect(i16x8.shr_u(picked, 4), picked, upper), keep), zero);
    const digits = v128.or(plain, v128.and(v128.load8_splat(sign), signLane));
    v128.store(to, digits);
    store<u8>(
      note,
      load<u8>(note) | (load<u8>(sign) & 0xf0) | u32(i8x16.bitmask(i8x16.add_sat_u(digits, margins)) != 0),
    );
  }
}

function spellOneByOne(field: NumberField, starts: usize, count: u32): void {
  const format = field.format;
  clearDigits(digitsAt(field, 0), 16 * field.vectorCount * count);
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + field.offset;
    const order = decodeDigits(at, format, digitsAt(field, index + 1) - field.shift);
    const sign = (load<u8>(signTable(format) + load<u8>(at + format.signAt)) & 0xf0) | (order < 0 ? NEGATIVE : 0);
    store<u8>(field.scratch + index, load<u8>(field.scratch + index) | (order == INVALID ? BAD_SIGN : sign));
  }
}

/** Starts the notes, eight at a time: odd if the record ends too soon, and all odd if a value may count as null. */
export function startNotes(field: NumberField, starts: usize, ends: usize, count: u32): void {
  const reach = i32x4.splat(field.offset + field.length);
  const always = i8x16.splat(<i8>(field.nullFlags ? ODD : 0));
  for (let index: u32 = 0; index < count; index += 8) {
    const first = i32x4.gt_s(i32x4.add(v128.load(starts + 4 * index), reach), v128.load(ends + 4 * index));
    const second = i32x4.gt_s(i32x4.add(v128.load(starts + 4 * index, 16), reach), v128.load(ends + 4 * index, 16));
    const absent = i16x8.narrow_i32x4_s(first, second);
    v128.store64_lane(field.scratch + index, v128.or(i8x16.abs(i8x16.narrow_i16x8_s(absent, absent)), always), 0);
  }
}

/** The first pass for zoned, packed and binary numbers. */
export function spreadDigits(field: NumberField, starts: usize, count: u32): void {
  if (field.isWord) spreadBinary(field, starts, count);
  else if (!field.plans) spellOneByOne(field, starts, count);
  else for (let vector: u32 = 0; vector < field.vectorCount; vector++) spreadVector(field, vector, starts, count);
}

function greatestDigits(field: NumberField, index: u32): v128 {
  let greatest = i8x16.splat(0);
  for (let vector = digitsAt(field, index); vector < digitsAt(field, index + 1); vector += 16) {
    greatest = i8x16.max_u(greatest, v128.load(vector));
  }
  return greatest;
}

/** Whether the first pass found a good sign and good digits. */
export function hasValue(field: NumberField, index: u32): bool {
  if (load<u8>(field.scratch + index) & BAD_SIGN) return false;
  return !v128.any_true(i8x16.sub_sat_u(greatestDigits(field, index), i8x16.splat(9)));
}

function oddFlags(field: NumberField, index: u32, at: usize, end: i32): u32 {
  if (<i32>(at + field.length) > end) return absentFlags(end);
  const note = load<u8>(field.scratch + index);
  if (note & BLANK) return blankFlags(field, at);
  if (!hasValue(field, index)) return noValueFlags(field, at);
  return valueFlags(field, at, note, !v128.any_true(greatestDigits(field, index)));
}

/** Writes the flags, and clears the digits of the nulls. */
function writeFlags(field: NumberField, starts: usize, ends: usize, count: u32, allFlags: usize): u32 {
  let seen: u32 = 0;
  for (let first: u32 = 0; first < count; first += 16) {
    v128.store(allFlags + first, i8x16.splat(0));
    const notes = v128.andnot(v128.load(field.scratch + first), i8x16.splat(<i8>NEGATIVE));
    let odd = ~i8x16.bitmask(i8x16.eq(notes, i8x16.splat(0))) & ((1 << min<u32>(count - first, 16)) - 1);
    for (; odd; odd &= odd - 1) {
      const index = first + <u32>ctz(odd);
      const flags = oddFlags(field, index, load<u32>(starts + 4 * index) + field.offset, load<i32>(ends + 4 * index));
      store<u8>(allFlags + index, flags);
      seen |= flags;
      if (flags & NULL) clearDigits(digitsAt(field, index), 16 * field.vectorCount);
    }
  }
  return seen;
}

function storeShortValues(field: NumberField, first: u32, count: u32): void {
  const valueBytes = field.valueBytes;
  let to = field.values + valueBytes * first;
  let digits = digitsAt(field, 0);
  for (let note = field.scratch, last = note + count; note < last; note++, to += valueBytes, digits += 16) {
    inline.always(storeMagnitude(to, valueBytes, joinDigits(v128.load(digits)), -(<i64>isNegativeAt(note))));
  }
}

/** A spare digit can make a number too large for an integer, and it is then null. Returns the flags of such. */
function storeLongValues(field: NumberField, first: u32, count: u32): u32 {
  const valueBytes = field.valueBytes;
  const size = 16 * field.vectorCount;
  let seen: u32 = 0;
  let to = field.values + valueBytes * first;
  let digits = digitsAt(field, 0);
  for (let index: u32 = 0; index < count; index++, to += valueBytes) {
    const end = digits + size;
    let low = inline.always(joinDigits(v128.load(digits)));
    let high: u64 = 0;
    for (digits += 16; digits < end; digits += 16) {
      const part = inline.always(joinDigits(v128.load(digits)));
      high = high * SIXTEEN_DIGITS + inline.always(multiplyHigh(low, SIXTEEN_DIGITS));
      low = low * SIXTEEN_DIGITS + part;
      high += u64(low < part);
    }
    const sign = -(<i64>isNegativeAt(field.scratch + index));
    if (valueBytes == 16) store<u64>(to, (high ^ sign) - (sign & -i64(low == 0)), 8);
    else if (low >= ((<u64>1) << (8 * valueBytes - 1)) - sign) {
      low = 0;
      seen = NULL | NO_VALUE | SPARE_DIGIT;
      store<u8>(field.flags + first + index, seen);
    }
    store<u64>(to, (low ^ sign) - sign);
  }
  return seen;
}

/** The second and third passes over a run. Precondition: unless it is to be text, a number has at most 38 digits. */
export function finishRun(field: NumberField, starts: usize, ends: usize, first: u32, count: u32): u32 {
  let seen = writeFlags(field, starts, ends, count, field.flags + first);
  if (field.valueBytes == AS_TEXT) writeTexts(field, first, count);
  else if (field.vectorCount == 1 && field.shift == 0) storeShortValues(field, first, count);
  else seen |= storeLongValues(field, first, count);
  return seen;
}

export function readNumbers(field: NumberField, starts: usize, ends: usize, count: u32): u32 {
  let seen: u32 = 0;
  for (let first: u32 = 0; first < count; first += RUN, starts += 4 * RUN, ends += 4 * RUN) {
    const size = min(RUN, count - first);
    startNotes(field, starts, ends, size);
    spreadDigits(field, starts, size);
    seen |= finishRun(field, starts, ends, first, size);
  }
  return seen;
}
