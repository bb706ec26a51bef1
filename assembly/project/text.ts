// Projects text: varying, little-endian, signed, or of another character set.

import { lengthLanes, prefixOf, usedBytes, Varying } from "../varying";
import { addFlags, NO_VALUE } from "./rows";

/** The text has a character that the kernel does not know. The bridge gives the record to the JS twin. */
const LEFT_OVER: u32 = 1;
const UNKNOWN: u32 = 0xffff;

/** Mirrors bindings/kernel/projections/text.ts. A row of padding follows, and then a table. */
@unmanaged
class TextPlan {
  varying: Varying;
  /** Where the characters start in the field, and their greatest size. */
  start: u32;
  size: u32;
  /** 1 if the bytes of each UTF-16 unit change places. */
  swaps: u32;
  /** Where a byte is that the table replaces, or -1. */
  signAt: i32;
  /** For `transcode`: how a character starts, and whether the row is UTF-8 and not UTF-16. */
  isDouble: u32;
  hasShifts: u32;
  hasTable: u32;
  toUtf8: u32;
}

function paddingOf(plan: TextPlan): usize {
  return changetype<usize>(plan) + offsetof<TextPlan>();
}

/** A row is the characters in use, and then the padding. One select a vector does it, with no branch on the length. */
export function projectText(
  field: usize,
  stride: usize,
  count: usize,
  plan: TextPlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const index = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const lanes = v128.xor(index, i8x16.splat(<i8>plan.swaps));
  const size = plan.size;
  const varying = plan.varying;
  const toLength = lengthLanes(varying);
  const end = flags + count;
  let seen: u32 = 0;
  do {
    const used = varying ? inline.always(usedBytes(field, toLength, varying)) : size;
    if (used > size) seen |= addFlags(flags, NO_VALUE);
    const text = field + plan.start;
    let at: u32 = 0;
    do {
      const isUsed = i8x16.lt_s(index, i8x16.splat(<i8>max<i32>(0, min<i32>(16, used - at))));
      const bytes = i8x16.swizzle(v128.load(text + at), lanes);
      v128.store(row + at, v128.bitselect(bytes, v128.load(paddingOf(plan) + at), isUsed));
      at += 16;
    } while (at < size);
    const signAt = plan.signAt;
    if (signAt >= 0) store<u8>(row + (signAt ^ plan.swaps), load<u8>(paddingOf(plan) + size + load<u8>(text + signAt)));
    field += stride;
    row += rowStride;
  } while (++flags != end);
  return seen;
}

/**
 * A row is the text in UTF-8 or big-endian UTF-16, and then the padding. The table has the UTF-16 unit of each byte,
 * and after those of each pair of bytes. Without one, the text is UTF-16 already.
 */
export function transcode(
  field: usize,
  stride: usize,
  count: usize,
  plan: TextPlan,
  row: usize,
  rowStride: usize,
  flags: usize,
): u32 {
  const table = paddingOf(plan) + rowStride;
  let seen: u32 = 0;
  for (const end = flags + count; flags != end; flags++, field += stride, row += rowStride) {
    const used = plan.varying ? usedBytes(field, lengthLanes(plan.varying), plan.varying) : plan.size;
    for (let at: usize = 0; at < rowStride; at += 16) v128.store(row + at, v128.load(paddingOf(plan) + at));
    let from = field + prefixOf(plan.varying);
    let to = row;
    let isDouble = plan.isDouble;
    let isKnown = used <= plan.size;
    const textEnd = from + used;
    // The usual case has a loop of its own, up to any character that it does not know.
    if (isKnown && !(isDouble | plan.hasShifts | plan.toUtf8)) {
      for (; from != textEnd; from++, to += 2) {
        const unit = <u32>load<u16>(table + 2 * <u32>load<u8>(from));
        if (unit == UNKNOWN) break;
        store<u16>(to, (unit >> 8) | (unit << 8));
      }
    }
    while (isKnown && from < textEnd) {
      let code = <u32>load<u8>(from++);
      if (plan.hasShifts && code == 0x0e + isDouble) {
        isDouble ^= 1;
        continue;
      }
      if (isDouble) code = plan.swaps ? load<u16>(from++ - 1) : (code << 8) | load<u8>(from++);
      if (plan.hasTable) code = load<u16>(table + 2 * (code + 256 * isDouble));
      isKnown = from <= textEnd && code != UNKNOWN && code >> 11 != 0x1b;
      if (!plan.toUtf8) {
        store<u16>(to, (code >> 8) | (code << 8));
        to += 2;
      } else if (code < 0x80) store<u8>(to++, code);
      else {
        if (code >= 0x800) store<u8>(to++, 0xe0 | (code >> 12));
        store<u8>(to++, (code >= 0x800 ? 0x80 : 0xc0) | ((code >> 6) & 0x3f));
        store<u8>(to++, 0x80 | (code & 0x3f));
      }
    }
    if (!isKnown || isDouble != plan.isDouble) seen |= addFlags(flags, LEFT_OVER);
  }
  return seen;
}
