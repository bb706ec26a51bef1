// The Gregorian calendar on a value's parts: the check, and counts of days, seconds and microseconds.

import { fourPairs, joinPairs, splitPairs, yearOf } from "./plan";

/** The days from 1970-01-01 to 0001-01-01 and to 9999-12-31. */
export const FIRST_DAY: i32 = -719162;
export const LAST_DAY: i32 = 2932896;
/** The days from 0000-03-01 to 1970-01-01. Years that start in March have their leap day last. */
const EPOCH: u32 = 719468;

/** 1 in a leap year, and else 0. The last year of a century goes by the century. */
export function leapDays(parts: v128): i32 {
  const year = <i32>i16x8.extract_lane_u(parts, 1);
  return i32((select(year, <i32>i16x8.extract_lane_u(parts, 0), year != 0) & 3) == 0);
}

/**
 * Not 0 in the lanes of the parts that are out of range, where February has 28 days and a day 24 hours.
 *
 * A saturating subtraction finds those that are too great. The month's length is looked up into the day's lane of the
 * limits, and is 0 for a month that does not exist. One compare of 32-bit lanes finds both the year 0 and the day 0.
 */
export function excessOf(parts: v128): v128 {
  const lengths = i8x16(0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0);
  const month = i64x2.shl(v128.and(parts, i16x8(0, 0, 0xff, 0, 0, 0, 0, 0)), 16);
  const limits = v128.or(i8x16.swizzle(lengths, month), i16x8(99, 99, 12, 0, 23, 59, 59, 0));
  return v128.or(i16x8.sub_sat_u(parts, limits), i32x4.lt_s(parts, i32x4(1, 0x10000, 0, 0)));
}

/** Whether the parts, each at most 99, are a day from the year 1 on and a time up to 24:00:00. */
export function isValidDate(parts: v128, fraction: v128, excess: v128): bool {
  const isLeapDay = i32x4.extract_lane(parts, 1) == ((29 << 16) | 2) && leapDays(parts) != 0;
  const isEndOfDay = i64x2.extract_lane(parts, 1) == 24 && !v128.any_true(fraction);
  const isDay = !i32x4.extract_lane(excess, 0) && (isLeapDay || !i32x4.extract_lane(excess, 1));
  return isDay && (isEndOfDay || !i64x2.extract_lane(excess, 1));
}

/** Days since 1970-01-01. Hour 24 is not carried. Precondition: a valid date. */
export function daysOf(parts: v128): i32 {
  const month = <u32>i16x8.extract_lane_u(parts, 2);
  const isEarly = u32(month < 3);
  const year = <u32>yearOf(parts) - isEarly;
  const century = year / 100;
  const beforeMonth = (979 * (month + 12 * isEarly) - 2919) >> 5;
  const beforeYear = ((1461 * year) >> 2) - century + (century >> 2);
  return beforeYear + beforeMonth + <u32>i16x8.extract_lane_u(parts, 3) - 1 - EPOCH;
}

/** Seconds since midnight, up to 86,400. */
export function secondsOf(parts: v128): i32 {
  const sums = i32x4.dot_i16x8_s(parts, i16x8(0, 0, 0, 0, 3600, 60, 1, 0));
  return i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
}

/** The first six digits of a fraction. */
export function microsecondsOf(fraction: v128): i32 {
  const sums = i32x4.dot_i16x8_s(joinPairs(fraction), i16x8(10000, 100, 1, 0, 0, 0, 0, 0));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}

/** Precondition: below 1,000,000. */
export function fractionOf(microseconds: u32): v128 {
  return inline.always(splitPairs(inline.always(fourPairs(100 * microseconds))));
}

/**
 * The other way from `daysOf` and `secondsOf`. A century has 146097/4 days, a year 1461/4, and a month from March on
 * 65536/2141, each near enough to be exact in its range. Preconditions: FIRST_DAY to LAST_DAY, and at most 86,400.
 */
export function partsOf(days: i32, seconds: u32): v128 {
  const quarters = 4 * (<u32>days + EPOCH) + 3;
  let century = quarters / 146097;
  const inCentury = (quarters - century * 146097) | 3;
  let year = inCentury / 1461;
  const scaled = 2141 * ((inCentury - year * 1461) >> 2) + 197913;
  const isEarly = u32(scaled >> 16 > 12);
  year += isEarly;
  century += u32(year == 100);
  year = select<u32>(0, year, year == 100);
  const monthAndDay = ((scaled >> 16) - 12 * isEarly) | (((scaled & 0xffff) / 2141 + 1) << 16);
  const minutes = seconds / 60;
  const hour = minutes / 60;
  return i32x4(century | (year << 16), monthAndDay, hour | ((minutes - 60 * hour) << 16), seconds - 60 * minutes);
}

/** The days of the year before a month, were February 30 days long. The multiply and shift fit all twelve. */
export function daysBeforeMonth(month: i32): i32 {
  return (979 * month - 966) >> 5;
}
