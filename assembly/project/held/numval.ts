// Projects the numbers that the option `as` reads as NUMVAL would.

import { BLANK, deEdit, EditedPlan, NumvalPlan, numval } from "../../columns/de-edit";
import { UNORDERED_FLAG, ZERO_FLAG } from "../../flags";
import { BAD_SIGN, clearDigits, decodeDigits, INVALID, NEGATIVE, NumberFormat } from "../../number";
import { addFlags, NO_VALUE } from "../rows";

/** Mirrors bindings/kernel/projections/numval.ts. The plan of the declared item follows, and then a NumvalPlan. */
@unmanaged
class Plan {
  /** The declared item is zoned, or edited, or neither; and so many zeros follow its digits. */
  isZoned: u32;
  isEdited: u32;
  shift: u32;
  numvalAt: u32;
}

/** A row is 1 for a number below zero and else 2, then its digits, one a byte, which are inverted below zero. */
export function projectNumvals(
  field: usize,
  stride: usize,
  count: usize,
  plan: Plan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const declared = changetype<usize>(plan) + offsetof<Plan>();
  const free = changetype<NumvalPlan>(changetype<usize>(plan) + plan.numvalAt);
  const length: usize = free.precision + 1;
  let seen: u32 = 0;
  for (const end = flags + count; flags != end; flags++, field += stride, row += rowStride) {
    let sign = BAD_SIGN;
    clearDigits(row, length);
    if (plan.isEdited) sign = deEdit(field, changetype<EditedPlan>(declared), row + length - plan.shift);
    else if (plan.isZoned) {
      const order = decodeDigits(field, changetype<NumberFormat>(declared), row + length - plan.shift);
      sign = order == INVALID ? BAD_SIGN : order & NEGATIVE;
    }
    if (sign & BAD_SIGN) {
      clearDigits(row, length);
      sign = numval(field, free, row + length);
    }
    let digits = i8x16.splat(0);
    for (let at: usize = 0; at < length; at += 16) digits = v128.or(digits, v128.load(row + at));
    const isZero = !v128.any_true(digits);
    const isNegative = u32(!isZero) & (sign / NEGATIVE);
    const flip = i8x16.splat(<i8>-isNegative);
    for (let at: usize = 0; at < length; at += 16) v128.store(row + at, v128.xor(v128.load(row + at), flip));
    store<u8>(row, 2 - isNegative);
    seen |= addFlags(flags, sign & BAD_SIGN ? NO_VALUE : sign & BLANK ? UNORDERED_FLAG : u32(isZero) * ZERO_FLAG);
  }
  return seen;
}
