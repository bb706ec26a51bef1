// Where a date's, time's or timestamp's digits are, and the form in which a value passes between kernels.
//
// A value is two vectors. Its *parts* are eight 16-bit lanes: century, year of the century, month, day, hour, minute,
// second, and a status. Its *fraction* is twelve digits, one a byte, and then four zeros. A date has the time 00:00:00,
// and a time has the date 2000-01-01.

import { NumberFormat } from "../number";

export const VALID_DATE: i32 = 0;
export const INVALID_DATE: i32 = 1;
/** Blank, all zeros or all nines, where the plan takes those for null. */
export const NO_DATE: i32 = 2;

/** Bits of `DatePlan.traits`. */
export const YEAR_IN_WINDOW: u32 = 1;
export const DAY_OF_YEAR: u32 = 2;
export const TWELVE_HOURS: u32 = 4;

/**
 * Mirrors `packDatePlan` in bindings/kernel/wasm/date-plan.ts. A field has at most 32 bytes, and is seen through two
 * vectors that may overlap: its head, from its start, and its tail, from `tailAt`. Where the date is in a number, the
 * head is the number's last eight digits.
 */
@unmanaged
export class DatePlan {
  /** XORed with the bytes, these leave 0 of a separator, and of a digit its value. */
  headImage: v128;
  tailImage: v128;
  /** The most that may be left of each byte. */
  headLimits: v128;
  tailLimits: v128;
  /** For each of the 14 digits of the parts, its lane in the head or the tail; for each of the fraction, in the tail. */
  fromHead: v128;
  fromTail: v128;
  fractionFromTail: v128;
  /** The other way: for each lane, its digit. */
  toHead: v128;
  toTail: v128;
  fractionToTail: v128;
  /** Added to the parts: what the format leaves out. */
  implied: v128;
  length: u32;
  tailAt: u32;
  traits: u32;
  firstYear: i32;
  lastYear: i32;
  /** Where the A of AM is, its byte, and that of P. */
  halfAt: u32;
  am: u32;
  pm: u32;
  /** As many nines as the format has digits, for a date in a number; else 0. */
  nines: u32;
  /** How many images of the whole field mean NO_DATE. They follow the plan, `length` bytes each. */
  nullCount: u32;
  /** From the plan to the format of the number, if the date is in one. */
  numberAt: u32;
}

export function nullImages(plan: DatePlan): usize {
  return changetype<usize>(plan) + offsetof<DatePlan>();
}

export function numberOf(plan: DatePlan): NumberFormat {
  return changetype<NumberFormat>(changetype<usize>(plan) + plan.numberAt);
}

export function statusOf(parts: v128): i32 {
  return i16x8.extract_lane_u(parts, 7);
}

export function yearOf(parts: v128): i32 {
  return 100 * <i32>i16x8.extract_lane_u(parts, 0) + <i32>i16x8.extract_lane_u(parts, 1);
}

/** Sixteen digits, one a byte, as eight numbers of two digits. */
export function joinPairs(digits: v128): v128 {
  return i16x8.shr_u(i16x8.mul(digits, i16x8.splat(0x0a01)), 8);
}

/** The other way. The multiply and shift divide exactly by 10 up to 99. */
export function splitPairs(pairs: v128): v128 {
  const tens = i16x8.shr_u(i16x8.mul(pairs, i16x8.splat(103)), 10);
  return i16x8.sub(i16x8.shl(pairs, 8), i16x8.mul(tens, i16x8.splat(10 * 256 - 1)));
}

/** A number below 100,000,000 as four numbers of two digits, in the first four lanes. */
export function fourPairs(value: u32): v128 {
  const upper = value / 10000;
  const fours = <u64>upper | ((<u64>(value - upper * 10000)) << 32);
  const twos = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  return i64x2.replace_lane(i64x2.splat(0), 0, twos | ((fours - twos * 100) << 16));
}
