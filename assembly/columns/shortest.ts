// The shortest decimal digits that are stored as a given float, after Giulietti's Schubfach.
//
// Plainly: round the exact value to ever more digits, until it lies nearer to this float than to any other. Here the
// float and the two ends of that interval are scaled by the power of ten that makes the interval 1 to 10 wide. It then
// holds at most one multiple of ten, which is the answer; if there is none, the nearest whole number is.

import { binaryExponentOf, multiplyHigh, powerAt } from "../wide";

/** Whose rules the digits follow. */
export enum Style {
  /** Those of `String(number)`: a tie goes to the even digit, and the digits need not be the nearest of their length. */
  DOUBLE,
  /** Those of `decodeFloat` in bindings/encoding/floats.ts. */
  SHORT_IEEE,
  HEXADECIMAL,
}

/**
 * The top 64 bits of a number times a power of ten, with the last set if any behind them is. That keeps every compare
 * with an even number exact. The power is rounded up, so an exact product has at most `factor` in its lowest word.
 */
export function scaleToOdd(factor: u64, power: usize): u64 {
  const low = load<u64>(power) + 1;
  const high = load<u64>(power, 8);
  const carried = inline.always(multiplyHigh(factor, low));
  const middle = factor * high + carried;
  const top = inline.always(multiplyHigh(factor, high)) + u64(middle < carried);
  return top | u64(middle != 0) | u64(factor * low > factor);
}

/**
 * The digits, which may end in zeros, and their power of ten, as the two lanes of a vector. `narrowing` is how often the
 * gap to the float below is halved: it is 0 but for the least significand of an exponent.
 */
function shortest(significand: u64, exponent: i32, narrowing: i32, style: Style, powers: usize): v128 {
  const isOdd = significand & 1;
  const excludesLower = style == Style.HEXADECIMAL ? 0 : isOdd;
  const excludesUpper = style == Style.HEXADECIMAL ? 1 : isOdd;
  const first = (exponent * 1262611) >> 22;
  // Only a narrowed interval can miss the nearest whole number, and need a further digit.
  let tens = first;
  while (true) {
    const power = powerAt(powers, -tens);
    const shift = exponent + binaryExponentOf(-tens) + 1;
    // All three count quarters.
    const factor = significand << (shift + 2);
    const value = inline.always(scaleToOdd(factor, power));
    const upper = inline.always(scaleToOdd(factor + (2 << shift), power)) - excludesUpper;
    const finer = max(0, narrowing - 1 - shift);
    const fine = inline.always(scaleToOdd((factor << finer) - ((2 << (shift + finer)) >> narrowing), power));
    const lower = ((fine >> finer) | u64(ctz(fine) < <u64>finer)) + excludesLower;

    const whole = value >> 2;
    const ten = (upper / 40) * 10;
    const isTieDown = u64(style == Style.DOUBLE) & ~whole;
    const nearest = (value + 2 - isTieDown) >> 2;
    if (tens == first && whole >= 10 && lower <= 4 * ten) return i64x2(ten, tens);
    if (lower <= 4 * nearest) return i64x2(nearest, tens);
    if (style == Style.DOUBLE && 4 * nearest + 4 <= upper) return i64x2(nearest + 1, tens);
    tens--;
  }
}

/** Each takes the float's bits with its sign first. Precondition: it is finite and not zero. */
export function shortestDouble(word: u64, powers: usize): v128 {
  return shortestIeee(word, 52, 11, Style.DOUBLE, powers);
}

export function shortestShort(word: u64, powers: usize): v128 {
  return shortestIeee(word >> 32, 23, 8, Style.SHORT_IEEE, powers);
}

function shortestIeee(word: u64, bits: i32, exponentBits: i32, style: Style, powers: usize): v128 {
  const lowest = (<u64>1) << bits;
  const fraction = word & (lowest - 1);
  const steps = <i32>(word >> bits) & ((1 << exponentBits) - 1);
  const exponent = max(steps, 1) + 1 - (1 << (exponentBits - 1)) - bits;
  return shortest(steps ? fraction | lowest : fraction, exponent, i32(fraction == 0 && steps > 1), style, powers);
}

/** Leading zeros are shifted out first, as far as the exponent goes. `bits` is 24 or 56. */
export function shortestHexadecimal(word: u64, bits: i32, powers: usize): v128 {
  const stored = <i32>(word >> 56) & 0x7f;
  const zeros = min(<i32>clz(word << 8) >> 2, stored);
  const significand = (word << (8 + 4 * zeros)) >> (64 - bits);
  const isLowest = significand == (<u64>1) << (bits - 4) && stored > zeros;
  return shortest(significand, 4 * (stored - zeros - 64) - bits, isLowest ? 4 : 0, Style.HEXADECIMAL, powers);
}
