// Replaces one byte by another in a field of many records.

import { firstLanes, isSelected, storeFirst } from "../lanes";

/** Replaces each `from` by `to` in the field of each selected record. Only vectors with a match are stored. */
export function replaceByte(
  target: usize,
  stride: usize,
  length: usize,
  count: usize,
  from: u8,
  to: u8,
  selected: usize,
): void {
  const wanted = i8x16.splat(from);
  const replacement = i8x16.splat(to);
  for (let record: usize = 0; record < count; record++, target += stride) {
    if (!isSelected(selected, record)) continue;
    for (let at: usize = 0; at < length; at += 16) {
      const bytes = v128.load(target + at);
      const hits = v128.and(i8x16.eq(bytes, wanted), firstLanes(length - at));
      if (v128.any_true(hits)) storeFirst(target + at, v128.bitselect(replacement, bytes, hits), length - at);
    }
  }
}
