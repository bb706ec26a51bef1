// Projects zoned, packed and binary numbers to their digits.

import { fourPairs, splitPairs } from "../date/plan";
import { decimalFlags, UNORDERED_FLAG } from "../flags";
import { firstLanes } from "../lanes";
import {
  BAD_SIGN,
  BINARY,
  clearDigits,
  decodeBinary,
  NEGATIVE,
  NumberFormat,
  PACKED,
  SIGN_DIGIT_FIRST,
  SIGN_DIGIT_LAST,
  signTable,
} from "../number";
import { addFlags } from "./rows";

/** A row has this many bytes that mean nothing, then 1 for a number below zero and else 2, then a byte for each digit. */
export const SIGN_AT: usize = 8;

/** Mirrors `packDigits` in bindings/kernel/projections/digits.ts. The number's format follows. */
@unmanaged
export class DigitsPlan {
  rowLength: u32;
  /** Where the number's own digits start and end in a row. The others are zeros. */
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

function formatOf(plan: DigitsPlan): NumberFormat {
  return changetype<NumberFormat>(changetype<usize>(plan) + offsetof<DigitsPlan>());
}

/** Fills a row with its sign and zeros, and returns what each digit is XORed with. */
function startRow(row: usize, plan: DigitsPlan, isNegative: u32): v128 {
  const zero = v128.load8_splat(changetype<usize>(plan) + offsetof<DigitsPlan>("plus") + 4 * isNegative);
  let at = SIGN_AT;
  do {
    v128.store(row + at, zero);
    at += 16;
  } while (at < plan.rowLength);
  return zero;
}

export function projectDigits(
  field: usize,
  stride: usize,
  count: usize,
  plan: DigitsPlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const format = formatOf(plan);
  if (format.kind != BINARY) return decimalDigits(field, stride, count, plan, row, rowStride, flags);
  for (; count; count--, field += stride, row += rowStride) {
    if (format.length <= 8) wordDigits(field, plan, row);
    else {
      clearDigits(row, plan.rowLength);
      finishRow(row, plan, u32(decodeBinary(field, format, row + plan.end) < 0));
    }
  }
  return 0;
}

/** For a row whose digits are there, but plain. */
function finishRow(row: usize, plan: DigitsPlan, isNegative: u32): void {
  const zero = i8x16.splat(<i8>(isNegative ? plan.minus : plan.plus));
  for (let at = row; at < row + plan.rowLength; at += 16) v128.store(at, v128.xor(v128.load(at), zero));
  store<u8>(row + SIGN_AT, 2 - isNegative);
}

/** Eight digits at a time, from the right. Leading zeros may run over into the bytes before the sign. */
function wordDigits(field: usize, plan: DigitsPlan, row: usize): void {
  const format = formatOf(plan);
  const spare = <u64>(64 - 8 * format.length);
  const word = load<u64>(field);
  const top = format.littleEndian ? word << spare : bswap<u64>(word);
  const sign = (<i64>top >> 63) & -(<i64>format.signed);
  let rest = ((top ^ sign) >> spare) - sign;
  const zero = inline.always(startRow(row, plan, <u32>-sign));
  let at = row + plan.end;
  do {
    const upper = rest / 100_000_000;
    const digits = inline.always(splitPairs(inline.always(fourPairs(<u32>(rest - 100_000_000 * upper)))));
    at -= 8;
    v128.store64_lane(at, v128.xor(digits, zero), 0);
    rest = upper;
  } while (at > row + plan.start);
  store<u8>(row + SIGN_AT, 2 + sign);
}

/** Sixteen digits, one a byte. One that is no digit comes out above 9. */
function digitsFrom(at: usize, format: NumberFormat): v128 {
  if (format.kind == PACKED) {
    const pairs = v128.load8x8_u(at);
    return v128.and(v128.or(i16x8.shr_u(pairs, 4), i16x8.shl(pairs, 8)), i8x16.splat(15));
  }
  let bytes = v128.load(at);
  if (format.step == 2) {
    // Big-endian units are read from their low bytes on, beside the upper byte of the unit before.
    const before = at + 2 * format.littleEndian - 1;
    const next = v128.load(at, 16);
    const upper = i8x16.shuffle(
      v128.load(before),
      v128.load(before, 16),
      0,
      2,
      4,
      6,
      8,
      10,
      12,
      14,
      16,
      18,
      20,
      22,
      24,
      26,
      28,
      30,
    );
    bytes = i8x16.shuffle(bytes, next, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    bytes = v128.or(bytes, i8x16.ne(upper, i8x16.splat(0)));
  }
  return v128.xor(bytes, v128.load8_splat(changetype<usize>(format), offsetof<NumberFormat>("zero")));
}

/** No branch depends on the data, but for a negative zero, whose row is started again. */
function decimalDigits(
  field: usize,
  stride: usize,
  count: usize,
  plan: DigitsPlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const format = formatOf(plan);
  const first = plan.start + u32(format.signDigit == SIGN_DIGIT_FIRST);
  const last = plan.end - u32(format.signDigit == SIGN_DIGIT_LAST);
  const signDigitAt = first > plan.start ? plan.start : last < plan.end ? last : 0;
  const step = format.kind == PACKED ? 8 : 16 * format.step;
  const lastLanes = firstLanes(((last - first - 1) & 15) + 1);
  const end = flags + count;
  let seen: u32 = 0;
  do {
    const signAt = field + format.signAt;
    let sign = <u32>load<u8>(signTable(format) + load<u8>(signAt));
    if (format.step == 2 && load<u8>(signAt + 2 * format.littleEndian - 1)) sign = BAD_SIGN;
    let isNegative = (sign / NEGATIVE) & 1;
    const zero = inline.always(startRow(row, plan, isNegative));
    let greatest = i8x16.splat(0);
    for (let at = first, from = field + format.digitsAt; at < last; at += 16, from += step) {
      let digits = inline.always(digitsFrom(from, format));
      if (at + 16 >= last) digits = v128.and(digits, lastLanes);
      greatest = i8x16.max_u(greatest, digits);
      v128.store(row + at, v128.xor(digits, zero));
    }
    store<u8>(row + signDigitAt, (sign & 15) ^ i8x16.extract_lane_u(zero, 0));
    const isBad = u32(v128.any_true(i8x16.sub_sat_u(greatest, i8x16.splat(9)))) | (sign / BAD_SIGN);
    const isZero = u32((u32(v128.any_true(greatest)) | (sign & (BAD_SIGN | 15))) == 0);
    if (isZero & isNegative) startRow(row, plan, --isNegative);
    store<u8>(row + SIGN_AT, 2 - isNegative);
    const spareNibble = load<u8>(field) & plan.spareBits;
    seen |= addFlags(flags, inline.always(decimalFlags(sign, isBad, isZero, spareNibble)) | (isBad * UNORDERED_FLAG));
    field += stride;
    row += rowStride;
  } while (++flags != end);
  return seen;
}
