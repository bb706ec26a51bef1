// The format of a zoned, packed or binary number, and how its digits are read.

export const ZONED: u32 = 0;
export const PACKED: u32 = 1;
export const BINARY: u32 = 2;

export const SIGN_DIGIT_FIRST: u32 = 1;
export const SIGN_DIGIT_LAST: u32 = 2;

/** Bits of a sign table's entry; its low nibble is the digit that shares the byte. */
export const NEGATIVE: u32 = 0x10;
export const NOT_NUMERIC_IF_ZERO: u32 = 0x20;
export const NOT_NUMERIC: u32 = 0x40;
export const BAD_SIGN: u32 = 0x80;

/** The result for a number with a bad digit or sign, beside -1, 0 and 1. */
export const INVALID: i32 = 2;

/** Mirrors `NumberFormat` in bindings/kernel/kernel.ts. The 256-byte sign table follows these words. */
@unmanaged
export class NumberFormat {
  kind: u32;
  length: u32;
  digitsAt: u32;
  digitBytes: u32;
  step: u32;
  signAt: u32;
  signDigit: u32;
  zero: u32;
  signed: u32;
  littleEndian: u32;
}

export function signTable(format: NumberFormat): usize {
  return changetype<usize>(format) + offsetof<NumberFormat>();
}

/**
 * Checks a number and returns its sign, -1, 0 or 1, or INVALID. Unless `end` is 0, its digits are written one a byte,
 * the last just before `end`.
 *
 * Precondition: the bytes before `end` are zero. Binary numbers need an `end`.
 */
export function decodeDigits(field: usize, format: NumberFormat, end: usize): i32 {
  if (format.kind == BINARY) return decodeBinary(field, format, end);
  const sign = <u32>load<u8>(signTable(format) + load<u8>(field + format.signAt));
  let bad = sign & BAD_SIGN;
  let seen = sign & 15;
  if (end && format.signDigit == SIGN_DIGIT_LAST) store<u8>(--end, sign & 15);
  for (let index = format.digitBytes; index > 0; index--) {
    let digit = <u32>load<u8>(field + format.digitsAt + (index - 1) * format.step) ^ format.zero;
    seen |= digit;
    if (format.kind == PACKED) {
      bad |= u32((digit & 15) > 9);
      if (end) store<u8>(--end, digit & 15);
      digit >>= 4;
    }
    bad |= u32(digit > 9);
    if (end) store<u8>(--end, digit);
  }
  if (end && format.signDigit == SIGN_DIGIT_FIRST) store<u8>(--end, sign & 15);
  if (format.step == 2) {
    for (let high = format.littleEndian; high < format.length; high += 2) bad |= load<u8>(field + high);
  }
  if (bad) return INVALID;
  if (seen == 0) return 0;
  return sign & NEGATIVE ? -1 : 1;
}

/** Multiplies the decimal digits by 256 for each byte. A negative number is its complement plus one. */
function decodeBinary(field: usize, format: NumberFormat, end: usize): i32 {
  const length = format.length;
  const isNegative = format.signed != 0 && load<i8>(field + <u32>(format.littleEndian ? length - 1 : 0)) < 0;
  let start = end;
  for (let index: u32 = 0; index < length; index++) {
    let carry = <u32>load<u8>(field + (format.littleEndian ? length - 1 - index : index));
    if (isNegative) carry = (carry ^ 0xff) + u32(index == length - 1);
    let at = end;
    for (; at > start || carry != 0; carry /= 10) {
      carry += (<u32>load<u8>(--at)) << 8;
      store<u8>(at, carry % 10);
    }
    start = at;
  }
  return isNegative ? -1 : i32(start != end);
}

/** Clears whole vectors, and so up to 15 bytes more. */
export function clearDigits(digits: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += 16) v128.store(digits + at, i8x16.splat(0));
}
