// What the kernels for text are told of their field, and how they find a value's size and its flags.

import { absentFlags, Field, patternFlags, sentinelOrFault } from "./field";

const ALL_PATTERNS: u32 = 15;
/** Above any field's size, and no overflow when it is doubled. */
const TOO_LONG: u32 = 1 << 30;

/** Where a page's word for each byte starts: up to three bytes of UTF-8, then how many. It is 0 for no character. */
export const CHARACTERS_AT: usize = 7 * 16;

@unmanaged
export class TextField extends Field {
  /** The bytes of a varying field's length, or 0. */
  prefix: u32;
  littleEndianPrefix: u32;
  /** The text is in use up to its item's end. */
  runsToEnd: u32;
  /** The bytes of a character position. */
  unit: u32;
  trims: u32;
  /** Two bytes of padding. */
  pad: u32;
  /** Eight 16-bit lanes: the first byte of each pattern that makes a value null, and else 256. */
  nullFirstBytes: usize;
  /** What a varying field whose length is too great is judged by. */
  overlongPatterns: usize;
  /** Seven vectors for `translate` of text.ts, then a word for each of the 256 bytes. */
  page: usize;
  /** Room for all the values of a block. */
  dense: usize;
}

/** The bytes in use. They may be more than the field has. */
export function usedSize(field: TextField, at: usize, end: i32): u32 {
  if (!field.prefix) return field.runsToEnd ? <u32>end - <u32>at : field.length;
  const word = load<u32>(at);
  const spare = 32 - 8 * field.prefix;
  return min(field.littleEndianPrefix ? (word << spare) >> spare : bswap<u32>(word) >> spare, TOO_LONG) * field.unit;
}

/** Whether a value may be a pattern: one compare tries the first byte of them all. */
export function mayBeNull(at: usize, nullFirstBytes: v128): bool {
  return v128.any_true(i16x8.eq(i16x8.splat(load<u8>(at)), nullFirstBytes));
}

/** A varying field is there if its record has the characters that are in use. */
export function textFlags(field: TextField, at: usize, end: i32, size: u32): u32 {
  const room = field.length - field.prefix;
  if (<i32>(at + field.prefix + min(size, room)) > end) return absentFlags(end);
  if (size > room) return sentinelOrFault(field.overlongPatterns, at, field.length);
  return patternFlags(field.patterns, at + field.prefix, size, field.nullFlags & ALL_PATTERNS);
}
