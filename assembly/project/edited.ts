// Projects edited numbers to their signs.

import { deEdit, EditedPlan } from "../columns/de-edit";
import { BAD_SIGN, NEGATIVE } from "../number";
import { addFlags, NO_VALUE } from "./rows";

/** A row is 0 below zero, 1 at zero and 2 above. Before the plan is how many of its digits are not an exponent's. */
export function projectEditedSigns(
  field: usize,
  stride: usize,
  count: usize,
  words: usize,
  row: usize,
  rowStride: usize,
  flags: usize,
  digits: usize,
): u32 {
  const plan = changetype<EditedPlan>(words + 4);
  let seen: u32 = 0;
  for (const end = flags + count; flags != end; flags++, field += stride, row += rowStride) {
    const sign = deEdit(field, plan, digits + plan.digitCount);
    let isZero = true;
    for (let at = digits + load<u32>(words); isZero && at != digits; at--) isZero = !load<u8>(at - 1);
    store<u8>(row, select(1, sign & NEGATIVE ? 0 : 2, isZero));
    if (sign & BAD_SIGN) seen |= addFlags(flags, NO_VALUE);
  }
  return seen;
}
