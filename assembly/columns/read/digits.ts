// Sixteen decimal digits in a vector, one a byte and the most significant first: to and from numbers.

export const SIXTEEN_DIGITS: u64 = 10_000_000_000_000_000;
const EIGHT_DIGITS: u64 = 100_000_000;

/** One multiply joins the digits in pairs, one dot product the pairs in fours, and another the fours in eights. */
export function joinDigits(digits: v128): u64 {
  const twos = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(0x0a01)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x10000 + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x10000 + 10000));
  const both = <u64>i64x2.extract_lane(eights, 0);
  return (both & 0xffffffff) * EIGHT_DIGITS + (both >> 32);
}

/** Halves the number three times, all the parts of one word at once. Each multiply and shift is an exact division. */
function eightDigitsOf(value: u32): u64 {
  const upperFour = value / 10000;
  const fours = <u64>upperFour | ((<u64>(value - upperFour * 10000)) << 32);
  const upperTwos = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = upperTwos | ((fours - upperTwos * 100) << 16);
  const upperOnes = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return upperOnes | ((twos - upperOnes * 10) << 8);
}

/** Precondition: the value has at most 16 digits. */
export function digitsOf(value: u64): v128 {
  const upper = value / EIGHT_DIGITS;
  const lower = inline.always(eightDigitsOf(<u32>(value - upper * EIGHT_DIGITS)));
  return i64x2.replace_lane(i64x2.splat(inline.always(eightDigitsOf(<u32>upper))), 1, lower);
}
