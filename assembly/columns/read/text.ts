// Single-byte text that is mostly ASCII to UTF-8. characters/ takes all other text.
//
// Plainly: cut each value's padding off, and look each byte up. Here the values are first gathered into one dense
// buffer, and that is translated as a whole, so that every vector is full however short the values are.

import { CHARACTERS_AT, mayBeNull, TextField, textFlags, usedSize } from "./text-field";

/** Beside the flags: some character is not printable ASCII; many are not; the page lacks one, and nothing was read. */
const NOT_PLAIN: u32 = 256;
const MOSTLY_WIDE: u32 = 512;
const UNREAD: u32 = 1024;

/**
 * Copies `size` bytes, and returns how many are left once trailing spaces and 00s are cut off. It goes forwards and
 * keeps the last find, so a fixed field's loop always runs the same number of times and is never mispredicted.
 */
function copyTrimmed(from: usize, size: u32, to: usize, space: v128): u32 {
  let used: u32 = 0;
  let done: u32 = 0;
  for (; done + 16 < size; done += 16) {
    const bytes = v128.load(from + done);
    v128.store(to + done, bytes);
    const kept = inline.always(keptLanes(bytes, space));
    used = select<u32>(done + 32 - clz(kept), used, kept);
  }
  const last = v128.load(from + done);
  v128.store(to + done, last);
  const kept = inline.always(keptLanes(last, space)) & ((1 << (size - done)) - 1);
  return select<u32>(done + 32 - clz(kept), used, kept);
}

/** The lesser of a byte and its difference from a space is 0 just for a space and for 00. */
function keptLanes(bytes: v128, space: v128): u32 {
  return i8x16.bitmask(i8x16.eq(i8x16.min_u(bytes, v128.xor(bytes, space)), i8x16.splat(0))) ^ 0xffff;
}

function gather(field: TextField, starts: usize, ends: usize, count: u32): u32 {
  const offset = field.offset;
  const length = field.length;
  const prefix = field.prefix;
  const isFixed = !(prefix | field.runsToEnd);
  const trims = field.trims;
  const dense = field.dense;
  const offsets = field.offsets;
  const allFlags = field.flags;
  const space = i8x16.splat(<i8>field.pad);
  const nullFirstBytes = v128.load(field.nullFirstBytes);
  let seen: u32 = 0;
  let filled: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const at = load<u32>(starts + 4 * index) + offset;
    const end = load<i32>(ends + 4 * index);
    const size = isFixed ? length : inline.always(usedSize(field, at, end));
    const isOdd = u32(<i32>(at + length) > end) | u32(size > length - prefix);
    const flags =
      isOdd | u32(inline.always(mayBeNull(at + prefix, nullFirstBytes))) ? textFlags(field, at, end, size) : 0;
    if (!flags)
      filled += select<u32>(inline.always(copyTrimmed(at + prefix, size, dense + filled, space)), size, trims);
    store<u8>(allFlags + index, flags);
    store<u32>(offsets + 4 * index, filled, 4);
    seen |= flags;
  }
  return seen;
}

/**
 * Translates the dense buffer into `values`, and moves the offsets where a character takes several bytes.
 *
 * Sixteen bytes take seven swizzles. Bytes 40 to 7F, which hold EBCDIC's punctuation, are looked up in four. In the
 * other rows of a page the letters and digits are runs, so one swizzle gives what to add for the row, and two more
 * say whether the byte is in its row's run. Any other byte comes out as 00, and the rest of that vector is then done
 * from the table of words: up to three bytes of UTF-8, and how many they are.
 */
function translate(field: TextField, count: u32): u32 {
  const page = field.page;
  const dense = field.dense;
  const offsets = field.offsets;
  const values = field.values;
  const size = load<u32>(offsets + 4 * count);
  const row4 = v128.load(page);
  const row5 = v128.load(page, 16);
  const row6 = v128.load(page, 32);
  const row7 = v128.load(page, 48);
  const addends = v128.load(page, 64);
  const rowBits = v128.load(page, 80);
  const columnBits = v128.load(page, 96);
  const rowLength = i8x16.splat(16);
  const firstRow = i8x16.splat(0x40);
  const lowNibble = i8x16.splat(15);
  let seen: u32 = 0;
  let growth: u32 = 0;
  let unmoved: u32 = 1;
  for (let at: u32 = 0; at < size; at += 16) {
    const bytes = v128.load(dense + at);
    const rows = v128.and(i16x8.shr_u(bytes, 4), lowNibble);
    const inRun = v128.and(i8x16.swizzle(rowBits, rows), i8x16.swizzle(columnBits, v128.and(bytes, lowNibble)));
    let text = v128.andnot(i8x16.add(bytes, i8x16.swizzle(addends, rows)), i8x16.eq(inRun, i8x16.splat(0)));
    let inRow = i8x16.sub(bytes, firstRow);
    text = v128.or(text, i8x16.swizzle(row4, inRow));
    inRow = i8x16.sub(inRow, rowLength);
    text = v128.or(text, i8x16.swizzle(row5, inRow));
    inRow = i8x16.sub(inRow, rowLength);
    text = v128.or(text, i8x16.swizzle(row6, inRow));
    text = v128.or(text, i8x16.swizzle(row7, i8x16.sub(inRow, rowLength)));
    v128.store(values + at + growth, text);
    const others = i8x16.bitmask(i8x16.eq(text, i8x16.splat(0)));
    if (!others) continue;

    for (let next = at + <u32>ctz(others), end = min(at + 16, size); next < end; next++) {
      const character = load<u32>(page + 4 * <usize>load<u8>(dense + next), CHARACTERS_AT);
      store<u32>(values + next + growth, character);
      seen = NOT_PLAIN;
      if (character >> 24 == 1) continue;
      if (!character) return UNREAD;
      for (; load<u32>(offsets + 4 * unmoved) <= next; unmoved++) moveOffset(offsets, unmoved, growth);
      growth += (character >> 24) - 1;
    }
  }
  if (growth) for (; unmoved <= count; unmoved++) moveOffset(offsets, unmoved, growth);
  return seen | (growth > size >> 3 ? MOSTLY_WIDE : 0);
}

function moveOffset(offsets: usize, index: u32, growth: u32): void {
  store<u32>(offsets + 4 * index, load<u32>(offsets + 4 * index) + growth);
}

/** Precondition: offsets[0] is 0. */
export function readText(field: TextField, starts: usize, ends: usize, count: u32): u32 {
  const seen = gather(field, starts, ends, count);
  return seen | translate(field, count);
}
