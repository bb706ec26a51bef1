// A decimal number or a double into an IEEE or hexadecimal float, correctly rounded.

import { binaryExponentOf, GREATEST_POWER, LEAST_POWER, multiplyHigh, powerAt } from "../../../wide";
import { Decimal } from "./decimal";

/** Mirrors `FloatField` in bindings/kernel/columns/write/fields.ts. */
@unmanaged
export class FloatField {
  length: u32;
  hexadecimal: u32;
  littleEndian: u32;
  truncates: u32;
}

const TOP_BIT: u64 = (<u64>1) << 63;
/** Powers of ten up to this have at most 64 bits before their trailing zeros, so a product with one is exact. */
const LAST_EXACT_POWER: i32 = 27;
/** Down to this power, a number that is no float and no midpoint lies over 2 to the -111th of itself from any. */
const FIRST_SURE_POWER: i32 = -20;
/** The most by which the first 128 bits of a product fall short. */
const SHORTFALL: u64 = 8;

function putWord(field: usize, format: FloatField, word: u64): void {
  if (format.length == 8) store<u64>(field, format.littleEndian ? word : bswap<u64>(word));
  else store<u32>(field, format.littleEndian ? <u32>word : bswap<u32>(<u32>word));
}

/**
 * Stores the float that is nearest to `bits` times two to the power of `exponent` less 64. A tie goes to the even IEEE
 * float, and to the greater hexadecimal one. Returns false if the number is too large, or too small for a normal float.
 *
 * Precondition: the top bit of `bits` is set, and its last is if any that were dropped was.
 */
function putRounded(field: usize, format: FloatField, bits: u64, exponent: i32, negative: u32, takesTie: bool): bool {
  const isShort = format.length == 4;
  let fractionBits = isShort ? 23 : 52;
  let kept = fractionBits + 1;
  let biased = exponent + (isShort ? 125 : 1021);
  let limit: u64 = isShort ? 255 : 2047;
  if (format.hexadecimal) {
    fractionBits = 8 * format.length - 8;
    kept = fractionBits - (-exponent & 3);
    biased = ((exponent + 3) >> 2) + 64;
    limit = 128;
  }
  const dropped = bits << kept;
  let fraction = bits >> (64 - kept);
  fraction += u64((dropped | ((fraction | format.hexadecimal) & 1)) > TOP_BIT);
  // An IEEE fraction's leading bit is added to the exponent, and so is any carry out of it.
  if (format.hexadecimal && fraction >> fractionBits) {
    fraction >>= 4;
    biased++;
  }
  const word = ((<u64>biased) << fractionBits) + fraction;
  if (<u64>biased >= limit || word >> fractionBits >= limit || (dropped == TOP_BIT && !takesTie)) return false;
  putWord(field, format, ((<u64>negative) << (8 * format.length - 1)) | word);
  return true;
}

/**
 * Multiplies the digits by the first 128 bits of the power of ten. The product falls a little short, which matters only
 * where its lower word is about to carry: then the number is exactly what the carry makes it, or else is left over.
 */
export function putDecimal(field: usize, format: FloatField, decimal: Decimal, powers: usize): bool {
  const power = decimal.exponent;
  if (decimal.digits == 0) {
    putWord(field, format, 0);
    return true;
  }
  if (power < LEAST_POWER || power > GREATEST_POWER) return false;
  const zeros = clz(decimal.digits);
  const digits = decimal.digits << zeros;
  const upper = load<u64>(powerAt(powers, power), 8);
  const lower = load<u64>(powerAt(powers, power));
  const carried = inline.always(multiplyHigh(digits, lower));
  let low = digits * upper + carried;
  let high = inline.always(multiplyHigh(digits, upper)) + u64(low < carried);
  if (<u32>power > <u32>LAST_EXACT_POWER) {
    const isAtCarry = low + SHORTFALL < SHORTFALL;
    if (isAtCarry && (power < FIRST_SURE_POWER || power > 0)) return false;
    high += u64(isAtCarry);
    low = u64(!isAtCarry);
  }
  const spare = clz(high);
  let bits = (high << spare) | u64(low != 0);
  if (format.truncates) bits &= ~(<u64>0x7ff);
  const exponent = binaryExponentOf(power) + 65 - <i32>(zeros + spare);
  const negative = decimal.isNegative;
  return inline.always(putRounded(field, format, bits, exponent, negative, true));
}

/** From here on, a double stands for its exact value in a binary float, as it does in `write`. */
export const UNSAFE_INTEGER: f64 = 9007199254740992;

/**
 * Returns false where the double's shortest text decides: at a tie, in a long hexadecimal float, which has more bits
 * than a double, and where text is cut.
 */
export function putDouble(field: usize, format: FloatField, value: f64): bool {
  const isExact = abs(value) >= UNSAFE_INTEGER;
  if (value == 0 || !(abs(value) <= f64.MAX_VALUE) || (format.truncates && !isExact)) return false;
  const word = reinterpret<u64>(value);
  if (format.length == 8 && !format.hexadecimal) {
    putWord(field, format, word);
    return true;
  }
  if (format.length == 8 && !isExact) return false;
  const exponent = <i32>((word >> 52) & 0x7ff) - 1022;
  return inline.always(putRounded(field, format, (word << 11) | TOP_BIT, exponent, u32(value < 0), isExact));
}
