// Projects zoned, packed and binary numbers to their digits.
//
// A row is eight bytes that mean nothing, and then whole vectors. Those end with a byte that is 1 for a number below
// zero and else 2, and a byte for each digit.

import { fourPairs, splitPairs } from "../date/plan";
import { decimalFlags } from "../flags";
import { BAD_SIGN, BINARY, NEGATIVE, NumberFormat, signTable } from "../number";
import { addFlags, NO_VALUE } from "./rows";

/** Mirrors `packDigits` in bindings/kernel/projections/digits.ts. The number's format follows, and then the picks. */
@unmanaged
export class DigitsPlan {
  rowLength: u32;
  /** Where in a row its sign is, and where the number's own digits start and end. The others are zeros. */
  signAt: u32;
  start: u32;
  end: u32;
  /** XORed with each digit of a number that is not below zero, and of one that is. */
  plus: u32;
  minus: u32;
  /** F0 if the first nibble is spare, else 0. */
  spareBits: u32;
  /** For a conversion to a float: the groups of eight digits right of the point, and how it is rounded. */
  fractionGroups: u32;
  isHexadecimal: u32;
  truncates: u32;
}

/** Takes one vector's digits from 16 characters of a field. For a binary number, `lanes` make it little-endian. */
@unmanaged
class Pick {
  lanes: v128;
  /** Masks: the digit is an upper nibble; the bits of it that count; it is the one that the sign table gives. */
  isUpper: v128;
  kept: v128;
  ofSign: v128;
  offset: u32;
}

function flipOf(plan: DigitsPlan, isNegative: u32): v128 {
  return v128.load8_splat(changetype<usize>(plan) + 4 * isNegative, offsetof<DigitsPlan>("plus"));
}

/** With a row stride of 0, a zoned or packed number gets all the flags that `classify` gives it. */
export function projectDigits(
  field: usize,
  stride: usize,
  count: usize,
  plan: DigitsPlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const format = changetype<NumberFormat>(changetype<usize>(plan) + offsetof<DigitsPlan>());
  const picks = signTable(format) + 256;
  const end = flags + count;
  if (format.kind == BINARY) {
    do {
      const bytes = i8x16.swizzle(v128.load(field), v128.load(picks));
      inline.always(binaryDigits(bytes, format, plan, row));
      field += stride;
      row += rowStride;
    } while (++flags != end);
    return 0;
  }
  const zero = i8x16.splat(<i8>format.zero);
  const nine = i8x16.splat(9);
  const isNational = format.step == 2;
  const order = v128.xor(
    i8x16(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14),
    i8x16.splat(<i8>format.littleEndian),
  );
  let seen: u32 = 0;
  let keepsSign = NEGATIVE;
  // No branch depends on the data, but for a bad number, and a negative zero, which is done again without its sign.
  do {
    const signAt = field + format.signAt;
    let sign = <u32>load<u8>(signTable(format) + load<u8>(signAt));
    if (isNational && load<u8>(signAt + 2 * format.littleEndian - 1)) sign = BAD_SIGN;
    const isNegative = (sign & keepsSign) / NEGATIVE;
    const flip = inline.always(flipOf(plan, isNegative));
    let greatest = v128.xor(zero, zero);
    let at: usize = 8;
    let next = picks;
    do {
      const pick = changetype<Pick>(next);
      let bytes = v128.load(field + pick.offset);
      if (isNational) {
        bytes = i8x16.narrow_i16x8_u(
          i8x16.swizzle(bytes, order),
          i8x16.swizzle(v128.load(field + pick.offset, 16), order),
        );
      }
      bytes = i8x16.swizzle(bytes, pick.lanes);
      bytes = v128.and(v128.xor(v128.bitselect(i16x8.shr_u(bytes, 4), bytes, pick.isUpper), zero), pick.kept);
      bytes = v128.or(bytes, v128.and(i8x16.splat(<i8>sign), pick.ofSign));
      greatest = i8x16.max_u(greatest, bytes);
      v128.store(row + at, v128.xor(bytes, flip));
      next += offsetof<Pick>();
      at += 16;
    } while (at < plan.rowLength);
    store<u8>(row + plan.signAt, 2 - isNegative);
    const isBad = u32(v128.any_true(i8x16.sub_sat_u(greatest, nine))) | (sign / BAD_SIGN);
    const isZero = u32(!v128.any_true(greatest));
    keepsSign = 0;
    if (isZero & isNegative) continue;
    keepsSign = NEGATIVE;
    if (isBad) seen |= addFlags(flags, NO_VALUE);
    else if (!rowStride) addFlags(flags, decimalFlags(sign, 0, isZero, load<u8>(field) & plan.spareBits));
    field += stride;
    row += rowStride;
    flags++;
  } while (flags != end);
  return seen;
}

/**
 * Eight digits at a time, from the right; leading zeros may run over into the bytes before the sign. The number's most
 * significant byte fills the vector up, and `kept` of its pick has the number's own lanes.
 */
function binaryDigits(bytes: v128, format: NumberFormat, plan: DigitsPlan, row: usize): void {
  const isNegative: u32 = (i8x16.bitmask(bytes) >> 15) & format.signed;
  const ones = v128.and(v128.xor(bytes, i8x16.splat(<i8>-isNegative)), changetype<Pick>(signTable(format) + 256).kept);
  let low = <u64>i64x2.extract_lane(ones, 0) + isNegative;
  let high = <u64>i64x2.extract_lane(ones, 1) + u64(low < <u64>isNegative);
  const flip = inline.always(flipOf(plan, isNegative));
  for (let at: usize = 8; at < plan.rowLength; at += 16) v128.store(row + at, flip);
  let at = plan.end;
  do {
    let upper: u64 = 0;
    if (high) {
      const middle = ((high % 100_000_000) << 32) | (low >> 32);
      high /= 100_000_000;
      upper = (middle / 100_000_000) << 32;
      low = ((middle % 100_000_000) << 32) | <u32>low;
    }
    const quotient = low / 100_000_000;
    const digits = inline.always(splitPairs(inline.always(fourPairs(<u32>(low - quotient * 100_000_000)))));
    low = upper | quotient;
    at -= 8;
    v128.store64_lane(row + at, v128.xor(digits, flip), 0);
  } while (at > plan.start);
  store<u8>(row + plan.signAt, 2 - isNegative);
}
