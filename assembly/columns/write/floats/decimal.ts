// A value of any kind as a decimal number of at most 19 digits.

import { binaryExponentOf, powerAt } from "../../../wide";
import { shortestDouble } from "../../shortest";
import { DIGIT_ZERO, DOUBLES, INTEGERS, lowerWordOf, MINUS, PLUS, Run, upperWordOf } from "../run";

/** `digits` times ten to the power of `exponent`. */
@unmanaged
export class Decimal {
  digits: u64;
  exponent: i32;
  isNegative: u32;
}

/** Below this, a number can take one more digit. */
const TEN_TO_18: u64 = 1_000_000_000_000_000_000;
/** As in `parseDecimal` of bindings/encoding/decimal.ts. */
const LONGEST_TEXT: usize = 400;
const EXPONENT_DIGITS: usize = 3;

/** A sign, digits with at most one mark among them, and an exponent. Any digits after the first 19 must be zeros. */
function parse(text: usize, end: usize, run: Run, decimal: Decimal): bool {
  if (end - text > LONGEST_TEXT) return false;
  const sign = <u32>load<u8>(text);
  const first = text + (u32(sign == MINUS) | u32(sign == PLUS));
  let digits: u64 = 0;
  let exponent = 0;
  let point: usize = 0;
  for (text = first; text < end; text++) {
    const digit = <u32>load<u8>(text) - DIGIT_ZERO;
    if (digit > 9) {
      if (digit + DIGIT_ZERO != run.mark || point) break;
      point = text + 1;
    } else if (digits < TEN_TO_18) digits = 10 * digits + digit;
    else if (digit == 0) exponent++;
    else return false;
  }
  const fraction = point ? <u32>(text - point) : 0;
  if (text - first <= usize(point != 0) || fraction > run.mostFraction) return false;
  if (text < end) {
    if ((load<u8>(text++) | 0x20) != 0x65) return false;
    const exponentSign = <u32>load<u8>(text);
    text += u32(exponentSign == MINUS) | u32(exponentSign == PLUS);
    if (end - text - 1 >= EXPONENT_DIGITS) return false;
    let written = 0;
    for (; text < end; text++) {
      const digit = <u32>load<u8>(text) - DIGIT_ZERO;
      if (digit > 9) return false;
      written = 10 * written + digit;
    }
    exponent += exponentSign == MINUS ? -written : written;
  }
  decimal.digits = digits;
  decimal.exponent = exponent - fraction;
  decimal.isNegative = u32(sign == MINUS);
  return true;
}

/** Powers of ten up to this are exact as doubles, and ./binary.ts is sure of their reciprocals. */
const LAST_QUICK_POWER: u32 = 20;

/**
 * Most doubles were made from text of at most 14 digits. Only one text of up to 15 reads back as a double, so that is
 * found by scaling to so many digits and checking. The factor is log10(2).
 */
function setShortest(value: f64, powers: usize, decimal: Decimal): void {
  const word = reinterpret<u64>(value);
  const scale = 14 - (((<i32>(word >> 52) - 1022) * 1262611) >> 22);
  if (<u32>scale <= LAST_QUICK_POWER) {
    const exponent = <u64>(binaryExponentOf(scale) + 1022);
    const power = reinterpret<f64>((exponent << 52) + (load<u64>(powerAt(powers, scale), 8) >> 11));
    const unscaled = nearest(value * power);
    decimal.digits = <i64>unscaled;
    decimal.exponent = -scale;
    if (unscaled / power == value) return;
  }
  const shortest = value == 0 ? i64x2.splat(0) : shortestDouble(word, powers);
  decimal.digits = i64x2.extract_lane(shortest, 0);
  decimal.exponent = <i32>i64x2.extract_lane(shortest, 1);
}

/** Returns false for what is no such number. A double stands for its shortest text. */
export function readDecimal(run: Run, index: u32, decimal: Decimal): bool {
  if (run.kind == DOUBLES) {
    const powers = run.table;
    const value = load<f64>(run.values + 8 * index);
    if (!(abs(value) <= f64.MAX_VALUE)) return false;
    inline.always(setShortest(abs(value), powers, decimal));
    decimal.isNegative = u32(value < 0);
    return true;
  }
  if (run.kind == INTEGERS) {
    const lower = lowerWordOf(run, index);
    const upper = upperWordOf(run, index, lower);
    decimal.digits = (lower ^ upper) - upper;
    decimal.exponent = -run.scale;
    decimal.isNegative = u32(upper < 0);
    return upper == 0 || (upper == -1 && lower != 0);
  }
  const start = run.values + load<i32>(run.starts + 4 * index);
  const end = run.values + load<i32>(run.ends + 4 * index);
  return inline.always(parse(start, end, run, decimal));
}
