// What every reading kernel is told of its field, and how it decides that a value is null.
//
// A kernel reads `count` items. Item i is at starts[i] + field.offset, in a record that ends at ends[i]. It writes a
// byte of flags for each, and returns them all ORed. Buffers have 32 spare bytes behind them, so whole vectors may be
// read and written at their ends.

/** The flags of bindings/kernel/columns/read.ts. The three sentinels are 1, 2 and 4. */
export const NULL: u32 = 8;
export const NO_VALUE: u32 = 16;
export const ABSENT: u32 = 32;
export const DOUBTFUL: u32 = 64;
export const SPARE_DIGIT: u32 = 128;

/** In `nullFlags`, beside the sentinels. */
export const NULL_WHEN_ZERO: u32 = 8;
export const NULL_WHEN_INVALID: u32 = 16;

/** In place of the bytes of a value. */
export const AS_TEXT: u32 = 0;

/** Mirrors `packPatterns` in bindings/kernel/wasm/columns/read-tables.ts. A list of them ends in a flag of 0. */
@unmanaged
class Pattern {
  /** SPACES, LOW-VALUES, HIGH-VALUES or ZEROS: 1, 2, 4 or 8. */
  flag: u32;
  /** 0 if one vector repeats over the field, and 16 if the bytes are as long as it. */
  step: usize;
  /** From this pattern to the next. Its bytes lie between. */
  size: usize;
}

/** Mirrors `packField` in bindings/kernel/wasm/columns/read.ts. */
@unmanaged
export class Field {
  offset: u32;
  length: u32;
  nullFlags: u32;
  patterns: usize;
  flags: usize;
  values: usize;
  offsets: usize;
}

const ALL_SENTINELS: u32 = 7;

/** An end below 0 marks a table element that is not in use, which is null and no fault. */
export function absentFlags(end: i32): u32 {
  return end < 0 ? NULL : NULL | ABSENT;
}

function isRepeated(at: usize, size: usize, pattern: Pattern): bool {
  let bytes = changetype<usize>(pattern) + offsetof<Pattern>();
  for (; size > 16; size -= 16, at += 16, bytes += pattern.step) {
    if (v128.any_true(v128.xor(v128.load(at), v128.load(bytes)))) return false;
  }
  return <usize>ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(bytes)))) >= size;
}

/** The flags of bytes that are one of the `wanted` patterns, or 0. The flag of ZEROS is NULL itself. */
export function patternFlags(patterns: usize, at: usize, size: usize, wanted: u32): u32 {
  if (size == 0) return 0;
  for (let pattern = changetype<Pattern>(patterns); pattern.flag; pattern = changetype<Pattern>(patterns)) {
    if (wanted & pattern.flag && isRepeated(at, size, pattern)) return pattern.flag | NULL;
    patterns += pattern.size;
  }
  return 0;
}

export function wantsSentinels(field: Field): bool {
  return (field.nullFlags & ALL_SENTINELS) != 0;
}

/** The flags of a number that has a value, by its bytes. */
export function numberNullFlags(field: Field, at: usize): u32 {
  return patternFlags(field.patterns, at, field.length, field.nullFlags & ALL_SENTINELS);
}

/** The flags of bytes that have no value. A sentinel is no fault. */
export function sentinelOrFault(patterns: usize, at: usize, size: usize): u32 {
  const flags = patternFlags(patterns, at, size, ALL_SENTINELS);
  return flags ? flags : NULL | NO_VALUE;
}

export function noValueFlags(field: Field, at: usize): u32 {
  return sentinelOrFault(field.patterns, at, field.length);
}

/** The flags of bytes that say that there is no value, as blanks do in a date. */
export function blankFlags(field: Field, at: usize): u32 {
  return noValueFlags(field, at) & ~NO_VALUE;
}

/** Ends a value of text at `out`. */
export function endText(field: Field, index: u32, out: usize): void {
  store<u32>(field.offsets + 4 * index, out - field.values, 4);
}
