// Finds the values of a column of UTF-8 that are full of control characters, and so are hardly text.
//
// Plainly: count each value's control characters. Here the column is searched as a whole, sixteen bytes at a time, and
// only a value with a find is counted. `isFullOfControls` in bindings/kernel/js/columns/read-text.ts states the rule.

import { DOUBTFUL, Field } from "./field";

/** A bit for each of the 32 lowest characters that text may well have: 00, tab, LF, form feed, CR and SUB. */
const USUAL_BELOW_SPACE: u32 = 0x04003601;
/** The same from U+0080 on: NEL, and what EBCDIC's FF is. */
const USUAL_ABOVE_ASCII: u32 = 0x80000020;

function isFullOfControls(at: usize, end: usize): bool {
  while (end > at && (load<u8>(end - 1) | 0x20) == 0x20) end--;
  let controls: u32 = 0;
  let nuls: u32 = 0;
  let characters: u32 = 0;
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    const above = <u32>load<u8>(at, 1) - 0x80;
    controls += u32(byte < 0x20) & ~(USUAL_BELOW_SPACE >> byte);
    controls += u32(byte == 0xc2) & u32(above < 0x20) & ~(USUAL_ABOVE_ASCII >> above);
    nuls += u32(byte == 0);
    characters += u32((byte & 0xc0) != 0x80);
  }
  return controls > 0 && (controls + nuls > 1 || characters <= 4);
}

export function markControls(field: Field, count: u32): u32 {
  const values = field.values;
  const offsets = field.offsets;
  const size = load<u32>(offsets + 4 * count);
  let seen: u32 = 0;
  let index: u32 = 0;
  for (let at: u32 = 0; at < size; ) {
    const bytes = v128.load(values + at);
    const isLow = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(1)), i8x16.splat(0x1f));
    const found = i8x16.bitmask(v128.or(isLow, i8x16.eq(bytes, i8x16.splat(<i8>0xc2))));
    if (!found) {
      at += 16;
      continue;
    }
    at += ctz(found);
    if (at >= size) break;
    while (load<u32>(offsets + 4 * index, 4) <= at) index++;
    at = load<u32>(offsets + 4 * index, 4);
    if (!isFullOfControls(values + load<u32>(offsets + 4 * index), values + at)) continue;
    store<u8>(field.flags + index, DOUBTFUL);
    seen = DOUBTFUL;
  }
  return seen;
}
