// Projects dates, times and timestamps.

import { DatePlan, INVALID_DATE, splitPairs, statusOf } from "../date/plan";
import { readDate, readFraction, readParts } from "../date/read";
import { UNORDERED_FLAG } from "../flags";
import { addFlags, NO_VALUE } from "./rows";

export function projectDates(
  field: usize,
  stride: usize,
  count: usize,
  plan: DatePlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  return projectAny<u8>(field, stride, count, plan, row, rowStride, flags);
}

/** They may be in a number, and have nulls. */
export function projectHeldDates(
  field: usize,
  stride: usize,
  count: usize,
  plan: DatePlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  return projectAny<bool>(field, stride, count, plan, row, rowStride, flags);
}

/** A row is the value's 26 digits in ISO order, in ASCII, cut off by the next row. `Held` is bool for held dates. */
function projectAny<Held>(
  field: usize,
  stride: usize,
  count: usize,
  plan: DatePlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const zero = i8x16.splat(0x30);
  const end = flags + count;
  let seen: u32 = 0;
  do {
    const head = v128.xor(v128.load(field), plan.headImage);
    const parts = isBoolean<Held>()
      ? inline.always(readDate(field, plan))
      : inline.always(readParts(head, field, plan));
    const status = statusOf(parts);
    if (status) seen |= addFlags(flags, status == INVALID_DATE ? NO_VALUE : UNORDERED_FLAG);
    v128.store(row, v128.or(inline.always(splitPairs(parts)), zero));
    if (rowStride > 14) v128.store(row, v128.or(inline.always(readFraction(field, plan)), zero), 14);
    field += stride;
    row += rowStride;
  } while (++flags != end);
  return seen;
}
