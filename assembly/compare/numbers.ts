// Compares zoned and binary numbers with a constant, by value.

import {
  BAD_SIGN,
  INVALID,
  NEGATIVE,
  NumberFormat,
  SIGN_DIGIT_FIRST,
  SIGN_DIGIT_LAST,
  signTable,
  ZONED,
} from "../number";

/**
 * Gives -1, 1, `tie` when they are equal, or INVALID. The constant is in the field's own format. No branch depends on
 * the data.
 *
 * Each number becomes a 64-bit integer of the same order. Decimal digits stay one a nibble: that is not their value,
 * but it sorts like it.
 *
 * Preconditions: binary of at most 8 bytes, or single-byte zoned of at most 15; `work` has 16 bytes.
 */
export function compareSmallNumber(
  field: usize,
  stride: usize,
  format: NumberFormat,
  constant: usize,
  count: usize,
  tie: i32,
  work: usize,
  results: usize,
): void {
  if (format.kind == ZONED) compareZoned(field, stride, format, constant, count, tie, work, results);
  else compareBinary(field, stride, format, constant, count, tie, results);
}

/** Decimal ranks have 60 bits, so doubling them leaves room to fold the tie into the bound. */
function boundOf(rank: i64, tie: i32): i64 {
  return 2 * rank - tie;
}

function orderOf(rank: i64, bound: i64): i32 {
  const difference = 2 * rank - bound;
  return <i32>((difference >> 63) | (-difference >>> 63));
}

function withSign(magnitude: u64, sign: u32): i64 {
  const flip = ((<i64>sign) << (<i64>clz(<u64>NEGATIVE))) >> 63;
  return (<i64>magnitude ^ flip) - flip;
}

/** The swizzle that turns the first `length` bytes, most significant first, into a u64. Wasm has no byte swap. */
function bigEndianLanes(length: u32): v128 {
  return i8x16.sub(i8x16.splat(<i8>(length - 1)), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
}

function loadSwizzled(at: usize, lanes: v128): u64 {
  return i64x2.extract_lane(i8x16.swizzle(v128.load64_zero(at), lanes), 0);
}

function compareZoned(
  field: usize,
  stride: usize,
  format: NumberFormat,
  constant: usize,
  count: usize,
  tie: i32,
  work: usize,
  results: usize,
): void {
  // Lane n of the swizzle takes the digit worth 10^n. The sign's lane and the unused lanes become zero.
  const lowest = u32(format.signDigit == SIGN_DIGIT_LAST);
  v128.store(work, i8x16.splat(-1));
  for (let index: u32 = 0; index < format.digitBytes; index++) {
    store<u8>(work + lowest + index, format.digitsAt + format.digitBytes - 1 - index);
  }
  const lanes = v128.load(work);
  const zero = i8x16.splat(<i8>format.zero);
  const signs = signTable(format);
  const signAt = <usize>format.signAt;
  const signShift = <u64>(format.signDigit == SIGN_DIGIT_FIRST ? 4 * format.digitBytes : 0);
  const constantDigits = i8x16.swizzle(v128.xor(v128.load(constant), zero), lanes);
  const bound = boundOf(zonedRank(constantDigits, load<u8>(signs + load<u8>(constant + signAt)), signShift), tie);
  const nine = i8x16.splat(9);
  const end = results + count;
  do {
    const digits = i8x16.swizzle(v128.xor(v128.load(field), zero), lanes);
    const sign = <u32>load<u8>(signs + load<u8>(field + signAt));
    const bad = u32(v128.any_true(i8x16.sub_sat_u(digits, nine))) | (sign & BAD_SIGN);
    store<i8>(results, select(INVALID, orderOf(zonedRank(digits, sign, signShift), bound), bad != 0));
    field += stride;
  } while (++results != end);
}

function zonedRank(digits: v128, sign: u32, signShift: u64): i64 {
  const pairs = v128.or(digits, i16x8.shr_u(digits, 4));
  const nibbles = i8x16.shuffle(pairs, pairs, 0, 2, 4, 6, 8, 10, 12, 14, 0, 2, 4, 6, 8, 10, 12, 14);
  return withSign(<u64>i64x2.extract_lane(nibbles, 0) | ((<u64>(sign & 15)) << signShift), sign);
}

function compareBinary(
  field: usize,
  stride: usize,
  format: NumberFormat,
  constant: usize,
  count: usize,
  tie: i32,
  results: usize,
): void {
  const unused = <u64>(64 - 8 * format.length);
  const lanes = format.littleEndian
    ? i8x16(0, 1, 2, 3, 4, 5, 6, 7, 0, 0, 0, 0, 0, 0, 0, 0)
    : bigEndianLanes(format.length);
  // Flipping the top bit gives unsigned numbers the order of signed ones.
  const flip: u64 = format.signed ? 0 : (<u64>1) << 63;
  const bound = <i64>((loadSwizzled(constant, lanes) << unused) ^ flip);
  const end = results + count;
  do {
    const value = <i64>((loadSwizzled(field, lanes) << unused) ^ flip);
    store<i8>(results, select(tie, i32(value > bound) - i32(value < bound), value == bound));
    field += stride;
  } while (++results != end);
}
