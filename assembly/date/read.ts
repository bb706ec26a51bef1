// Reads a date, time or timestamp by its plan. Precondition: 32 readable bytes follow the field.

import {
  BAD_SIGN,
  BINARY,
  NEGATIVE,
  NumberFormat,
  PACKED,
  SIGN_DIGIT_FIRST,
  SIGN_DIGIT_LAST,
  signTable,
} from "../number";
import { daysBeforeMonth, excessOf, isValidDate, leapDays } from "./calendar";
import {
  DAY_OF_YEAR,
  DatePlan,
  fourPairs,
  INVALID_DATE,
  joinPairs,
  NO_DATE,
  nullImages,
  numberOf,
  splitPairs,
  statusOf,
  TWELVE_HOURS,
  YEAR_IN_WINDOW,
} from "./plan";

function withStatus(status: i32): v128 {
  return i16x8.replace_lane(i16x8.splat(0), 7, <i16>status);
}

/** For bytes that hold no value. */
function failure(field: usize, plan: DatePlan): v128 {
  const length = plan.length;
  const head = v128.load(field);
  const tail = v128.load(field, 16);
  for (let index: u32 = 0; index < plan.nullCount; index++) {
    const image = nullImages(plan) + index * length;
    const same =
      i8x16.bitmask(i8x16.eq(head, v128.load(image))) | (i8x16.bitmask(i8x16.eq(tail, v128.load(image, 16))) << 16);
    if (<u32>ctz(~same) >= length) return withStatus(NO_DATE);
  }
  return withStatus(INVALID_DATE);
}

/** A number of at most 19 digits, or 8 binary bytes. It is negative if it has a bad digit or sign, or is huge. */
function wholeNumberAt(field: usize, format: NumberFormat): i64 {
  if (format.kind == BINARY) {
    const spare = <u64>(64 - 8 * format.length);
    const word = load<u64>(field);
    const top = format.littleEndian ? word << spare : bswap<u64>(word);
    return format.signed ? <i64>top >> spare : top >> spare;
  }
  const sign = <u32>load<u8>(signTable(format) + load<u8>(field + format.signAt));
  let bad = sign & BAD_SIGN;
  let value: i64 = format.signDigit == SIGN_DIGIT_FIRST ? sign & 15 : 0;
  let at = field + format.digitsAt;
  for (let left = format.digitBytes; left > 0; left--, at += format.step) {
    let digit = <u32>load<u8>(at) ^ format.zero;
    if (format.kind == PACKED) {
      bad |= u32(digit > 0x9f);
      value = 10 * value + (digit >> 4);
      digit &= 15;
    }
    bad |= u32(digit > 9);
    value = 10 * value + digit;
  }
  if (format.step == 2)
    for (let high = format.littleEndian; high < format.length; high += 2) bad |= load<u8>(field + high);
  if (format.signDigit == SIGN_DIGIT_LAST) value = 10 * value + (sign & 15);
  return bad || (sign & NEGATIVE && value) ? -1 : value;
}

/** Gives parts what the format says in a roundabout way. A part that is wrong comes out of range. */
function completed(parts: v128, field: usize, plan: DatePlan): v128 {
  const traits = plan.traits;
  if (traits & YEAR_IN_WINDOW) parts = i16x8.replace_lane(parts, 0, 19 + i16(i16x8.extract_lane_u(parts, 1) < 40));
  if (traits & DAY_OF_YEAR) {
    let day = 100 * <i32>i16x8.extract_lane_u(parts, 2) + <i32>i16x8.extract_lane_u(parts, 3);
    const leap = inline.always(leapDays(parts));
    day += select(2 - leap, 0, day > 59 + leap);
    const month = (2142 * day + 64632) >> 16;
    parts = i32x4.replace_lane(parts, 1, month | ((day - daysBeforeMonth(month)) << 16));
  }
  if (traits & TWELVE_HOURS) {
    const half = <u32>load<u8>(field + plan.halfAt);
    const shown = <i32>i16x8.extract_lane_u(parts, 4);
    let hour = select(0, shown, shown == 12) + 12 * i32(half == plan.pm);
    if (i32x4.extract_lane(parts, 2) == 12 && half == plan.am) hour = 24;
    if (shown > 12 || !(i32(half == plan.am) | i32(half == plan.pm))) hour = 99;
    parts = i16x8.replace_lane(parts, 4, <i16>hour);
  }
  return parts;
}

/** All zeros if the format has none. It means something only where `readDate` finds a value. */
export function readFraction(field: usize, plan: DatePlan): v128 {
  return i8x16.swizzle(v128.xor(v128.load(field + plan.tailAt), plan.tailImage), plan.fractionFromTail);
}

/** The field's parts. Unless their status is VALID_DATE, the other lanes are 0. Call it through `inline.always`. */
export function readDate(field: usize, plan: DatePlan): v128 {
  let head = v128.xor(v128.load(field), plan.headImage);
  if (plan.nines) {
    const value = wholeNumberAt(field, numberOf(plan));
    if (<u64>(value - 1) >= <u64>(plan.nines - 1)) {
      let nines = <i64>plan.nines;
      while (nines < value && nines < 999_999_999_999_999_999) nines = 10 * nines + 9;
      return value == 0 || value == nines ? withStatus(NO_DATE) : failure(field, plan);
    }
    head = inline.always(splitPairs(inline.always(fourPairs(<u32>value))));
  }
  const parts = inline.always(readParts(head, field, plan));
  return statusOf(parts) ? failure(field, plan) : parts;
}

/**
 * `readDate` for text with no nulls, given its head less its image.
 *
 * One XOR turns digits into their values and separators into 0, and one saturating subtraction checks both. Swizzles
 * then put the digits in ISO order, whatever the format. Only 29 February and hour 24 need a second look.
 */
export function readParts(head: v128, field: usize, plan: DatePlan): v128 {
  const tail = v128.xor(v128.load(field + plan.tailAt), plan.tailImage);
  const over = v128.or(i8x16.sub_sat_u(head, plan.headLimits), i8x16.sub_sat_u(tail, plan.tailLimits));
  const digits = v128.or(i8x16.swizzle(head, plan.fromHead), i8x16.swizzle(tail, plan.fromTail));
  let parts = i16x8.add(inline.always(joinPairs(digits)), plan.implied);
  if (plan.traits) parts = inline.always(completed(parts, field, plan));
  const excess = inline.always(excessOf(parts));
  if (!v128.any_true(v128.or(over, excess))) return parts;
  const fraction = i8x16.swizzle(tail, plan.fractionFromTail);
  return !v128.any_true(over) && inline.always(isValidDate(parts, fraction, excess)) ? parts : withStatus(INVALID_DATE);
}
