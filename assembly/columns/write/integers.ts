// Scaled integers and doubles into zoned, packed and binary fields.

import { BINARY, PACKED, SIGN_DIGIT_FIRST, SIGN_DIGIT_LAST, ZONED } from "../../number";
import { multiplyHigh } from "../../wide";
import { Divisors, pairsOf, powerOfTen, setDivisors, tensOf } from "./digits";
import { LIMITS, NumberField, putMagnitude, SIGN_BYTES } from "./number-field";
import { endsOf, fieldOf, laneNumbers, lowerWordOf, NOWHERE, Run, storeEnds, upperWordOf } from "./run";

/** With a sign's nibble, 15 digits fill a vector. */
const MOST_SHORT: u64 = 999_999_999_999_999;
const INVERSE_OF_FIVE: u64 = 0xcccccccccccccccd;

/** For each of the last lanes, which byte of a short number's vector the field has there. An index past 15 gives 00. */
function orderOf(format: NumberField): v128 {
  const lanes = laneNumbers();
  if (format.kind == ZONED) return lanes;
  if (format.kind == PACKED) return i8x16.sub(i8x16.add(lanes, lanes), i8x16.splat(16));
  return format.littleEndian
    ? i8x16.sub(lanes, i8x16.splat(<i8>(16 - format.length)))
    : i8x16.sub(i8x16.splat(15), lanes);
}

/** How a short number is stored: one of 15 digits at most, in a field of one vector at most. */
@unmanaged
class ShortPlan extends Divisors {
  order: v128;
  zone: v128;
  /** Two digits are their tens times `factor` plus their value times `scale`, packed in one byte or zoned in two. */
  factor: v128;
  scale: v128;
  /** Adding the first makes one unsigned compare with the second test both ends of the range. */
  mostNegative: u64;
  range: u64;
  /** One of these is 1. They bring a value to the field's scale. */
  raiser: u64;
  lowerer: u64;
  /** Of the fives in `lowerer`, modulo two to the 64th. */
  inverse: u64;
  /** Ten where a sign takes the last nibble. */
  multiplier: u64;
  start: u32;
  size: u32;
  /** They take from the sign's byte the digit that shares it. */
  digitShift: u32;
  digitMask: u32;
}

function shortLimit(format: NumberField, negative: u32): u64 {
  const limit = changetype<usize>(format) + LIMITS + 16 * negative;
  return load<u64>(limit, 8) != 0 ? MOST_SHORT : min(load<u64>(limit), MOST_SHORT);
}

function planShort(plan: ShortPlan, format: NumberField, shift: i32): void {
  const isPacked = format.kind == PACKED;
  const isZoned = format.kind == ZONED;
  const size = isZoned ? format.digitCount : format.length;
  const mayBeShort = shift >= 0 && format.step == 1 && size <= 16;
  setDivisors(plan);
  plan.order = inline.always(endsOf(orderOf(format), size));
  plan.zone = i8x16.splat(isZoned ? <i8>format.zero : 0);
  plan.factor = i16x8.splat(isPacked ? 6 : 1 - 10 * 256);
  plan.scale = i16x8.splat(isPacked ? 1 : 256);
  plan.raiser = powerOfTen(max(shift, 0));
  plan.lowerer = powerOfTen(max(-shift, 0));
  plan.inverse = 1;
  for (let done = shift; done < 0; done++) plan.inverse *= INVERSE_OF_FIVE;
  plan.mostNegative = shortLimit(format, 1) / plan.raiser;
  plan.range = mayBeShort ? plan.mostNegative + shortLimit(format, 0) / plan.raiser + 1 : 0;
  plan.multiplier = isPacked && format.hasSign ? 10 : 1;
  plan.start = isZoned ? format.digitsAt : 0;
  plan.size = size;
  plan.digitShift = isPacked ? 4 : 0;
  plan.digitMask = format.signDigit == SIGN_DIGIT_FIRST || format.signDigit == SIGN_DIGIT_LAST ? 15 : 0;
}

/** Signs come in no order that a branch could follow, so none does. */
function putShort(field: usize, format: NumberField, plan: ShortPlan, value: i64): void {
  const inverter = value >> 63;
  let lanes: v128;
  if (format.kind == BINARY) lanes = i64x2.replace_lane(i64x2.splat(value), 1, inverter);
  else {
    const magnitude = <u64>((value ^ inverter) - inverter) * plan.multiplier;
    const pairs = inline.always(pairsOf(magnitude, plan));
    lanes = i16x8.add(i16x8.mul(inline.always(tensOf(pairs, plan)), plan.factor), i16x8.mul(pairs, plan.scale));
  }
  const ends = v128.or(i8x16.swizzle(lanes, plan.order), plan.zone);
  const start = field + plan.start;
  const size = plan.size;
  inline.always(storeEnds(start, ends, size));
  if (!format.hasSign) return;
  const sign = field + format.signAt;
  const digit = (<u32>load<u8>(sign) >> plan.digitShift) & plan.digitMask;
  store<u8>(sign, load<u8>(changetype<usize>(format) + (<u32>inverter & 16) + digit, SIGN_BYTES));
}

/**
 * Any value, in any field. One that is to be divided must leave a quotient of 64 bits and no rest. Such a quotient is
 * found by a shift for the divisor's twos, and a product with the inverse of its fives.
 */
function putLong(field: usize, format: NumberField, plan: ShortPlan, lower: i64, upper: i64, run: Run): bool {
  const inverter = upper >> 63;
  let low = <u64>((lower ^ inverter) - inverter);
  let high = <u64>(upper ^ inverter) + (u64(low == 0) & <u64>inverter);
  const raiser = plan.raiser;
  if (raiser > 1) {
    const carry = multiplyHigh(low, raiser);
    if (multiplyHigh(high, raiser) != 0 || high * raiser + carry < carry) return false;
    high = high * raiser + carry;
    low *= raiser;
  } else if (plan.lowerer > 1) {
    const twos = ctz(plan.lowerer);
    const quotient = ((low >> twos) | (high << (64 - twos))) * plan.inverse;
    if (quotient * plan.lowerer != low || multiplyHigh(quotient, plan.lowerer) != high) return false;
    low = quotient;
    high = 0;
  }
  return putMagnitude(field, format, low, high, inverter != 0, run);
}

function putInteger(field: usize, format: NumberField, plan: ShortPlan, lower: i64, upper: i64, run: Run): bool {
  if (upper != lower >> 63 || <u64>lower + plan.mostNegative >= plan.range) {
    return putLong(field, format, plan, lower, upper, run);
  }
  const value = lower * <i64>plan.raiser;
  inline.always(putShort(field, format, plan, value));
  return true;
}

/** Precondition: the values' scale is within 18 of the field's. */
export function storeIntegers(run: Run, format: NumberField): u32 {
  const plan = changetype<ShortPlan>(run.room);
  planShort(plan, format, format.scale - run.scale);
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const field = inline.always(fieldOf(run, index));
    if (field == NOWHERE) continue;
    const lower = inline.always(lowerWordOf(run, index));
    const upper = inline.always(upperWordOf(run, index, lower));
    if (!inline.always(putInteger(field, format, plan, lower, upper, run)))
      store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}

/** Below these, floats lie closer together than whole numbers do. */
const DOUBLE_LIMIT: f64 = 4503599627370496;
const SHORT_LIMIT: f64 = 8388608;

/**
 * A float stands for its shortest decimal text. Where the floats lie closer together than the field's values, only one
 * of those values can read back as the float, so it is found by scaling and checking. A short float that is too large
 * for that is taken if the field holds it exactly, and its neighbours are no further off than 1.
 *
 * Precondition: the field's scale is from -18 to 18.
 */
export function storeDoubles(run: Run, format: NumberField): u32 {
  const plan = changetype<ShortPlan>(run.room);
  const scale = max(format.scale, 0);
  planShort(plan, format, format.scale - scale);
  const power = <f64>powerOfTen(scale);
  let left: u32 = 0;
  for (let index: u32 = 0; index < run.count; index++) {
    const field = inline.always(fieldOf(run, index));
    if (field == NOWHERE) continue;
    const value = load<f64>(run.values + 8 * index);
    const unscaled = nearest(value * power);
    let isFound = abs(unscaled) < DOUBLE_LIMIT && unscaled / power == value;
    if (run.width == 4) {
      const doubled = value * <f64>(1 << scale);
      isFound =
        abs(unscaled) < SHORT_LIMIT
          ? <f32>(unscaled / power) == <f32>value
          : isFound && nearest(doubled) == doubled && abs(value) < 2 * SHORT_LIMIT;
    }
    const lower = isFound ? <i64>unscaled : 0;
    if (!isFound || !inline.always(putInteger(field, format, plan, lower, lower >> 63, run)))
      store<u32>(run.leftovers + 4 * left++, index);
  }
  return left;
}
