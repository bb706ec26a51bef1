// Between binary numbers and their decimal digits, 16 digits at a time.

const TEN_TO_8: u64 = 100_000_000;
export const TEN_TO_16: u64 = 10_000_000_000_000_000;

export function powerOfTen(exponent: u32): u64 {
  let power: u64 = 1;
  for (; exponent > 0; exponent--) power *= 10;
  return power;
}

/** The constants of `pairsOf` and `tensOf`, which a kernel keeps in its room. */
@unmanaged
export class Divisors {
  overTenThousand: v128;
  tenThousand: v128;
  overHundred: v128;
  hundred: v128;
  overTen: v128;
}

export function setDivisors(divisors: Divisors): void {
  divisors.overTenThousand = i32x4.splat(109951163);
  divisors.tenThousand = i32x4.splat(10000);
  divisors.overHundred = i32x4.splat(5243);
  divisors.hundred = i16x8.splat(100);
  divisors.overTen = i16x8.splat(103);
}

/**
 * The eight pairs of digits of a number below ten to the 16th, each as a number in a lane of 16 bits. It is cut in two,
 * and each part in two again. Every cut divides by multiplying with a reciprocal, and the later ones work on all parts
 * at once. The first has only 32 bits of each factor, so its quotient may be one too small, which the rest then shows.
 */
export function pairsOf(value: u64, divisors: Divisors): v128 {
  const guess = ((value >> 22) * 2882303761) >> 36;
  const rest = value - guess * TEN_TO_8;
  const isShort = <u64>(<i64>(TEN_TO_8 - 1 - rest) >> 63);
  const eights = i32x4.replace_lane(i32x4.splat(<i32>(guess - isShort)), 2, <i32>(rest - (isShort & TEN_TO_8)));
  const halves = i32x4.shuffle(eights, eights, 0, 2, 0, 2);
  const upperFours = i64x2.shr_u(i64x2.extmul_low_i32x4_u(halves, divisors.overTenThousand), 40);
  const lowerFours = i32x4.sub(eights, i32x4.dot_i16x8_s(upperFours, divisors.tenThousand));
  const fours = v128.or(upperFours, i64x2.shl(lowerFours, 32));
  const upperTwos = i32x4.shr_u(i32x4.dot_i16x8_s(fours, divisors.overHundred), 19);
  return v128.or(upperTwos, i32x4.shl(i16x8.sub(fours, i16x8.mul(upperTwos, divisors.hundred)), 16));
}

export function tensOf(pairs: v128, divisors: Divisors): v128 {
  return i16x8.shr_u(i16x8.mul(pairs, divisors.overTen), 10);
}

export function digitsOf(value: u64, divisors: Divisors): v128 {
  const pairs = inline.always(pairsOf(value, divisors));
  const tens = inline.always(tensOf(pairs, divisors));
  return v128.or(tens, i16x8.shl(i16x8.sub(pairs, i16x8.mul(tens, i16x8.splat(10))), 8));
}

/** The reverse: neighbours are joined, by one multiplication and two dot products. */
export function valueOfDigits(digits: v128): u64 {
  const twos = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(10 * 256 + 1)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x10000 + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x10000 + 10000));
  return <u64>i32x4.extract_lane(eights, 0) * TEN_TO_8 + <u64>i32x4.extract_lane(eights, 1);
}
