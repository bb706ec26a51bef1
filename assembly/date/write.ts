// Writes a date, time or timestamp by its plan. Preconditions: valid parts, whose year the plan holds.

import { daysBeforeMonth, leapDays } from "./calendar";
import { DAY_OF_YEAR, DatePlan, joinPairs, splitPairs, TWELVE_HOURS, yearOf } from "./plan";

export function holdsYear(plan: DatePlan, parts: v128): bool {
  return <u32>(yearOf(parts) - plan.firstYear) <= <u32>(plan.lastYear - plan.firstYear);
}

/** The 14 digits of the parts as the format shows them. */
function shownDigits(plan: DatePlan, parts: v128): v128 {
  if (plan.traits & DAY_OF_YEAR) {
    const month = <i32>i16x8.extract_lane_u(parts, 2);
    const short = select(2 - inline.always(leapDays(parts)), 0, month > 2);
    const day = daysBeforeMonth(month) - short + <i32>i16x8.extract_lane_u(parts, 3);
    parts = i32x4.replace_lane(parts, 1, (day / 100) | ((day % 100) << 16));
  }
  // Midnight is 00:00 AM at the start of a day and 12:00 AM at its end.
  if (plan.traits & TWELVE_HOURS && i32x4.extract_lane(parts, 2) != 0) {
    parts = i16x8.replace_lane(parts, 4, <i16>(((<u32>i16x8.extract_lane_u(parts, 4) + 11) % 12) + 1));
  }
  const shown = i16x8.sub_sat_u(parts, plan.implied);
  return inline.always(splitPairs(shown));
}

/**
 * Writes `plan.length` bytes and no others, by two stores that may overlap. Digits of the fraction that the format
 * lacks are dropped. Call it through `inline.always`. Precondition: the date is not in a number.
 */
export function writeDate(field: usize, plan: DatePlan, parts: v128, fraction: v128): void {
  const digits = inline.always(shownDigits(plan, parts));
  const head = v128.xor(i8x16.swizzle(digits, plan.toHead), plan.headImage);
  const tailDigits = v128.or(i8x16.swizzle(digits, plan.toTail), i8x16.swizzle(fraction, plan.fractionToTail));
  const tail = v128.xor(tailDigits, plan.tailImage);
  const tailAt = field + plan.tailAt;
  if (plan.length >= 16) {
    v128.store(field, head);
    v128.store(tailAt, tail);
  } else if (plan.length >= 8) {
    v128.store64_lane(field, head, 0);
    v128.store64_lane(tailAt, tail, 0);
  } else {
    v128.store32_lane(field, head, 0);
    v128.store32_lane(tailAt, tail, 0);
  }
  if (plan.traits & TWELVE_HOURS) {
    store<u8>(field + plan.halfAt, select(plan.pm, plan.am, <u32>i16x8.extract_lane_u(parts, 4) - 12 < 12));
  }
}

/** For a date in a number: that number, which the caller stores as any other. */
export function dateAsNumber(plan: DatePlan, parts: v128): u32 {
  const digits = i8x16.swizzle(inline.always(shownDigits(plan, parts)), plan.toHead);
  const pairs = inline.always(joinPairs(digits));
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x10000 + 100));
  return 10000 * i32x4.extract_lane(fours, 0) + i32x4.extract_lane(fours, 1);
}
