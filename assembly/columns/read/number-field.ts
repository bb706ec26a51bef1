// What the kernels for numbers are told of their field, and how they judge a number that is out of the ordinary.

import { NOT_NUMERIC, NOT_NUMERIC_IF_ZERO, NumberFormat } from "../../number";
import {
  DOUBTFUL,
  Field,
  NO_VALUE,
  NULL,
  NULL_WHEN_INVALID,
  NULL_WHEN_ZERO,
  numberNullFlags,
  SPARE_DIGIT,
  wantsSentinels,
} from "./field";

@unmanaged
export class NumberField extends Field {
  /** 0 for a number that is written in characters. */
  format: NumberFormat;
  /** 4, 8 or 16, or AS_TEXT. */
  valueBytes: u32;
  scale: u32;
  /** Zeros to put on the right. */
  shift: u32;
  /** F0 if the first byte's upper nibble is no digit of the picture. */
  spareMask: u32;
  refusesSpare: u32;
  /** How many vectors the digits of one number take. */
  vectorCount: u32;
  /** A plan for each vector, the most significant first; or 0 where there are none. */
  plans: usize;
  /** It is binary, and within what `spreadBinary` takes. */
  isWord: u32;
  /** Room for the note and the digits of each of RUN numbers. */
  scratch: usize;
  /** Its text has at least so many digits before the point. */
  wholeDigits: u32;
  /** Its text has no zeros at the end of its fraction. */
  dropsZeros: u32;
}

/** The numbers that go through the passes together. Their digits stay in the L1 cache. */
export const RUN: u32 = 128;

export function digitsAt(field: NumberField, index: u32): usize {
  return field.scratch + RUN + 16 * field.vectorCount * index;
}

/** A number's note has the upper nibble of its sign's entry. Gives 1 for NEGATIVE, and else 0. */
export function isNegativeAt(note: usize): u32 {
  return (<u32>load<u8>(note) >> 4) & 1;
}

/** The flags of a number that has a value. `sign` is its sign table's entry. */
export function valueFlags(field: NumberField, at: usize, sign: u32, isZero: bool): u32 {
  const asSentinel = wantsSentinels(field) ? numberNullFlags(field, at) : 0;
  if (asSentinel) return asSentinel;
  if (isZero && field.nullFlags & NULL_WHEN_ZERO) return NULL;
  const failsTest = (sign & NOT_NUMERIC) != 0 || (isZero && (sign & NOT_NUMERIC_IF_ZERO) != 0);
  if (failsTest && field.nullFlags & NULL_WHEN_INVALID) return NULL;
  const flags = failsTest ? DOUBTFUL : 0;
  if (!(load<u8>(at) & field.spareMask)) return flags;
  return field.refusesSpare ? NULL | NO_VALUE | SPARE_DIGIT : flags | SPARE_DIGIT;
}

/** Two's complement with no branch on the sign, which is as good as random. `sign` is 0 or -1. */
export function storeMagnitude(at: usize, valueBytes: u32, magnitude: u64, sign: i64): void {
  const value = (magnitude ^ sign) - sign;
  store<u64>(at, value);
  if (valueBytes == 16) store<i64>(at, sign & -i64(magnitude != 0), 8);
}
