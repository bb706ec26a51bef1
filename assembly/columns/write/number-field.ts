// A number, given as digits or as a magnitude, into a zoned, packed or binary field.
//
// Digits lie one a byte, the last just before `digitsEnd`, and are handled in groups of 16 from there.

import { BINARY, PACKED, SIGN_DIGIT_FIRST, SIGN_DIGIT_LAST } from "../../number";
import { multiplyHigh } from "../../wide";
import { Divisors, digitsOf, TEN_TO_16 } from "./digits";
import { laneNumbers, Run, storeLastLanes } from "./run";

/** Mirrors `NumberField` in bindings/kernel/columns/write/store.ts. Its limits and its sign bytes follow these words. */
@unmanaged
export class NumberField {
  kind: u32;
  length: u32;
  /** Of a zoned number: where its first digit is, how many there are, and the bytes from one to the next. */
  digitsAt: u32;
  digitCount: u32;
  step: u32;
  zero: u32;
  hasSign: u32;
  signAt: u32;
  signDigit: u32;
  littleEndian: u32;
  signed: u32;
  scale: i32;
  wholeDigits: i32;
  groups: u32;
}

/** The greatest positive magnitude, then the greatest negative one, of 128 bits each. */
export const LIMITS: usize = offsetof<NumberField>();
/** The sign's byte for each digit that may share it: 16 for plus, then 16 for minus. */
export const SIGN_BYTES: usize = LIMITS + 32;

function putZoned(field: usize, format: NumberField, digitsEnd: usize): void {
  let count = format.digitCount;
  if (format.step == 2) {
    memory.fill(field, 0, format.length);
    for (let index: u32 = 0; index < count; index++) {
      store<u8>(field + format.digitsAt + 2 * index, load<u8>(digitsEnd - count + index) | format.zero);
    }
    return;
  }
  const zone = i8x16.splat(<i8>format.zero);
  const first = field + format.digitsAt;
  for (; count > 16; count -= 16) {
    digitsEnd -= 16;
    v128.store(first + count - 16, v128.or(v128.load(digitsEnd), zone));
  }
  inline.always(storeLastLanes(first + count, v128.or(v128.load(digitsEnd - 16), zone), count));
}

/** Each pair of lanes becomes one byte. A sign takes the last nibble, so the digits then move one lane up. */
function putPacked(field: usize, format: NumberField, digitsEnd: usize): void {
  let lower = i8x16.splat(0);
  for (let count = <i32>format.length; count > 0; count -= 8) {
    digitsEnd -= 16;
    const group = v128.load(digitsEnd);
    let nibbles = group;
    if (format.hasSign) nibbles = i8x16.shuffle(group, lower, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
    const pairs = v128.and(v128.or(i16x8.shl(nibbles, 4), i16x8.shr_u(nibbles, 8)), i16x8.splat(0xff));
    inline.always(storeLastLanes(field + count, i8x16.narrow_i16x8_u(pairs, pairs), min(count, 8)));
    lower = group;
  }
}

/** Preconditions: the field is zoned or packed, the digits fit it, and `format.groups` groups are set. */
export function putDigits(field: usize, format: NumberField, digitsEnd: usize, isNegative: bool): void {
  if (format.kind == PACKED) inline.always(putPacked(field, format, digitsEnd));
  else inline.always(putZoned(field, format, digitsEnd));
  if (!format.hasSign) return;
  let digit: u32 = 0;
  if (format.signDigit == SIGN_DIGIT_LAST) digit = load<u8>(digitsEnd - 1);
  if (format.signDigit == SIGN_DIGIT_FIRST) digit = load<u8>(digitsEnd - format.digitCount);
  store<u8>(field + format.signAt, load<u8>(changetype<usize>(format) + 16 * u32(isNegative) + digit, SIGN_BYTES));
}

/** The two words of ten to the 32nd. */
const TEN_TO_32_HIGH: u64 = 0x4ee2d6d415b;
const TEN_TO_32_LOW: u64 = 0x85acef8100000000;

/** A little less than a number of 128 bits, by so little that a quotient of 17 digits falls short by under 100. */
function nearly(low: u64, high: u64): f64 {
  return (<f64>high * 18446744073709551616.0 + <f64>(<i64>(low >> 1)) * 2) * (1 - 1e-15);
}

/**
 * Each group of 16 digits is a quotient. It is guessed in floats, never too high, and what that leaves over fits 64
 * bits and mends the guess.
 */
function spellWide(low: u64, high: u64, groups: u32, digitsEnd: usize, divisors: Divisors): void {
  let top: u64 = 0;
  if (groups > 2) {
    top = <u64>(<i64>(nearly(low, high) * 1e-32));
    high -= top * TEN_TO_32_HIGH + multiplyHigh(top, TEN_TO_32_LOW) + u64(low < top * TEN_TO_32_LOW);
    low -= top * TEN_TO_32_LOW;
  }
  let middle = <u64>(<i64>(nearly(low, high) * 1e-16));
  low -= middle * TEN_TO_16;
  const missed = low / TEN_TO_16;
  middle += missed;
  const carry = u64(middle >= TEN_TO_16);
  v128.store(digitsEnd - 16, inline.always(digitsOf(low - missed * TEN_TO_16, divisors)));
  v128.store(digitsEnd - 32, inline.always(digitsOf(middle - carry * TEN_TO_16, divisors)));
  if (groups <= 2) return;
  v128.store(digitsEnd - 48, inline.always(digitsOf(top + carry, divisors)));
  v128.store(digitsEnd - 64, i8x16.splat(0));
}

/** Two's complement is the magnitude less one, inverted. One swizzle puts the bytes in order, in the last lanes. */
function putBinary(field: usize, format: NumberField, low: u64, high: u64, isNegative: bool): void {
  const borrow = u64(isNegative);
  const inverter = 0 - borrow;
  const upper = high - u64(low < borrow);
  const word = i64x2.replace_lane(i64x2.splat((low - borrow) ^ inverter), 1, upper ^ inverter);
  const length = format.length;
  let order = i8x16.sub(i8x16.splat(15), laneNumbers());
  if (format.littleEndian) order = i8x16.sub(laneNumbers(), i8x16.splat(<i8>(16 - length)));
  inline.always(storeLastLanes(field + length, i8x16.swizzle(word, order), length));
}

/**
 * Returns false, with nothing written, if the number is out of the field's range.
 *
 * Preconditions: zero is not negative, and, unless the field is binary, the run's room starts with the divisors.
 */
export function putMagnitude(field: usize, format: NumberField, low: u64, high: u64, isNegative: bool, run: Run): bool {
  const limit = changetype<usize>(format) + 16 * u32(isNegative);
  const highLimit = load<u64>(limit, LIMITS + 8);
  if (high > highLimit || (high == highLimit && low > load<u64>(limit, LIMITS))) return false;
  if (format.kind == BINARY) inline.always(putBinary(field, format, low, high, isNegative));
  else {
    const digitsEnd = run.digitsEnd;
    const divisors = changetype<Divisors>(run.room);
    if (format.groups > 1) spellWide(low, high, format.groups, digitsEnd, divisors);
    else v128.store(digitsEnd - 16, inline.always(digitsOf(low, divisors)));
    inline.always(putDigits(field, format, digitsEnd, isNegative));
  }
  return true;
}
