// The flags that kernels give a field, one byte a record. They mirror those of bindings/kernel/kernel.ts.

import { BAD_SIGN, NOT_NUMERIC, NOT_NUMERIC_IF_ZERO } from "./number";

export const SPACES_FLAG: u32 = 1;
export const ZERO_FLAG: u32 = 8;
export const INVALID_FLAG: u32 = 16;
export const ABSENT_FLAG: u32 = 32;
/** Lives only until `tally` has counted it. */
export const SPARE_NIBBLE_FLAG: u32 = 64;
/** The field has no value, and so no order. A number that only fails the NUMERIC test has both. */
export const UNORDERED_FLAG: u32 = 128;

/** The flags of a decimal field, from its sign's entry and two facts of its digits, which are 0 or 1. */
export function decimalFlags(sign: u32, hasBadDigit: u32, isZero: u32, spareNibble: u32): u32 {
  const failingBits = BAD_SIGN | NOT_NUMERIC | (isZero * NOT_NUMERIC_IF_ZERO);
  const isInvalid = hasBadDigit | u32((sign & failingBits) != 0);
  return (isZero * ZERO_FLAG) | select(INVALID_FLAG, u32(spareNibble != 0) * SPARE_NIBBLE_FLAG, isInvalid);
}
