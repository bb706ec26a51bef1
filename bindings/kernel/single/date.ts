// The JS twins of assembly/date/: one date, time or timestamp, read and written by its plan.

import { type DatePlan, FIXED, HALF, INVALID_DATE, VALID_DATE } from "../date-plan.js";

/**
 * A value, two digits a byte: century, year of the century, month, day, hour, minute, second, and six of fraction.
 * A date has the time 00:00:00, and a time has the date 2000-01-01.
 */
export type DateParts = Uint8Array;
export const DATE_PART_COUNT = 13;

/** The days from 1970-01-01 to 0001-01-01 and to 9999-12-31. */
export const FIRST_DAY = -719162;
export const LAST_DAY = 2932896;
/** The days from 0000-03-01 to 1970-01-01. Years that start in March have their leap day last. */
const EPOCH = 719468;

function leapDays(parts: DateParts): number {
  return (parts[1] || parts[0]) & 3 ? 0 : 1;
}

/** Month 13 gives the length of the year. */
function daysBeforeMonth(month: number, parts: DateParts): number {
  return (((367 * month - 362) / 12) | 0) - (month > 2 ? 2 - leapDays(parts) : 0);
}

function yearOf(parts: DateParts): number {
  return 100 * parts[0] + parts[1];
}

export function isValidDate(parts: DateParts): boolean {
  const month = parts[2];
  const day = parts[3];
  if (yearOf(parts) === 0 || month < 1 || month > 12 || day < 1) return false;
  if (day > 28 && day > daysBeforeMonth(month + 1, parts) - daysBeforeMonth(month, parts)) return false;
  if (parts[4] === 24) return parts.every((part, index) => index < 5 || part === 0);
  return parts[4] < 24 && parts[5] < 60 && parts[6] < 60;
}

/** Days since 1970-01-01. Hour 24 is not carried. */
export function daysOf(parts: DateParts): number {
  const before = yearOf(parts) - 1;
  const century = (before / 100) | 0;
  return (
    FIRST_DAY + ((1461 * before) >> 2) - century + (century >> 2) + daysBeforeMonth(parts[2], parts) + parts[3] - 1
  );
}

/** Seconds since midnight, up to 86,400. */
export function secondsOf(parts: DateParts): number {
  return 3600 * parts[4] + 60 * parts[5] + parts[6];
}

export function microsecondsOf(parts: DateParts): number {
  return 10000 * parts[7] + 100 * parts[8] + parts[9];
}

/** The other way from the three above. Preconditions: FIRST_DAY to LAST_DAY, at most 86,400, and below 1,000,000. */
export function setParts(parts: DateParts, days: number, seconds: number, microseconds: number): void {
  const quarters = 4 * (days + EPOCH) + 3;
  const inCentury = (quarters % 146097) | 3;
  const scaled = 2141 * ((inCentury % 1461) >> 2) + 197913;
  const isEarly = scaled >> 16 > 12 ? 1 : 0;
  const year = 100 * ((quarters / 146097) | 0) + ((inCentury / 1461) | 0) + isEarly;
  parts[0] = year / 100;
  parts[1] = year % 100;
  parts[2] = (scaled >> 16) - 12 * isEarly;
  parts[3] = (scaled & 0xffff) / 2141 + 1;
  parts[4] = seconds / 3600;
  parts[5] = (seconds / 60) % 60;
  parts[6] = seconds % 60;
  parts[7] = microseconds / 10000;
  parts[8] = (microseconds / 100) % 100;
  parts[9] = microseconds % 100;
  parts[10] = parts[11] = parts[12] = 0;
}

/** Whether the characters are a value, whatever nulls the plan has. */
export function readParts(bytes: Uint8Array, at: number, plan: DatePlan, parts: DateParts): boolean {
  const { places, image, implied } = plan;
  for (let index = 0; index < DATE_PART_COUNT; index++) parts[index] = index < 4 ? implied[index] : 0;
  let isAfternoon = false;
  for (let index = 0; index < places.length; index++) {
    const place = places[index];
    const digit = bytes[at + index] ^ image[index];
    if (place === HALF && bytes[at + index] === plan.pm) isAfternoon = true;
    else if (digit > (place < 0 ? 0 : 9)) return false;
    else if (digit) parts[place >> 1] += place & 1 ? digit : 10 * digit;
  }
  if (plan.isInWindow) parts[0] = parts[1] < 40 ? 20 : 19;
  if (plan.hasDayOfYear) {
    const day = 100 * parts[2] + parts[3];
    parts[2] = (12 * (day > 59 + leapDays(parts) ? day + 2 - leapDays(parts) : day) + 361) / 367;
    parts[3] = day - daysBeforeMonth(parts[2], parts);
  }
  if (plan.pm) {
    if (parts[4] > 12) return false;
    parts[4] = isAfternoon ? (parts[4] % 12) + 12 : parts[4] === 12 && parts[5] === 0 ? 24 : parts[4] % 12;
  }
  return isValidDate(parts);
}

/** Returns VALID_DATE and sets `parts`, or else INVALID_DATE or NO_DATE and leaves them in any state. */
export function readDate(bytes: Uint8Array, at: number, plan: DatePlan, parts: DateParts): number {
  if (plan.held) return plan.held.read(bytes, at, plan, parts);
  return readParts(bytes, at, plan, parts) ? VALID_DATE : INVALID_DATE;
}

export function holdsYear({ firstYear, lastYear }: DatePlan, parts: DateParts): boolean {
  return yearOf(parts) >= firstYear && yearOf(parts) <= lastYear;
}

/** The two digits that the format shows for a part. */
function shownPart(plan: DatePlan, parts: DateParts, index: number): number {
  if (index === 0) return parts[0] - plan.implied[0];
  if (plan.hasDayOfYear && index >> 1 === 1) {
    const day = daysBeforeMonth(parts[2], parts) + parts[3];
    return index === 2 ? (day / 100) | 0 : day % 100;
  }
  // Midnight is 00:00 AM at the start of a day and 12:00 AM at its end.
  return plan.pm && index === 4 && (parts[4] || parts[5]) ? parts[4] % 12 || 12 : parts[index];
}

/** Digits of the fraction that the format lacks are dropped. Preconditions: it holds the year, and is not in a number. */
export function writeDate(bytes: Uint8Array, at: number, plan: DatePlan, parts: DateParts): void {
  const { places, image } = plan;
  for (let index = 0; index < places.length; index++) {
    const place = places[index];
    if (place === FIXED) bytes[at + index] = image[index];
    else if (place === HALF) bytes[at + index] = parts[4] >= 12 && parts[4] < 24 ? plan.pm : image[index];
    else {
      const pair = shownPart(plan, parts, place >> 1);
      bytes[at + index] = image[index] ^ (place & 1 ? pair % 10 : pair / 10);
    }
  }
}

const spelt = /* @__PURE__ */ new Uint8Array(8);

/** For a date in a number: that number, which the caller stores as any other. */
export function dateAsNumber(plan: DatePlan, parts: DateParts): number {
  writeDate(spelt, 0, plan, parts);
  let value = 0;
  for (let index = 0; index < 8; index++) value = 10 * value + spelt[index];
  return value;
}
