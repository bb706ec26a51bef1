// Tells blank, LOW-VALUES, HIGH-VALUES, zero and invalid fields from data, and counts them.

import { sameLanes } from "../compare/ranges";
import { ABSENT_FLAG, decimalFlags, INVALID_FLAG, SPACES_FLAG, SPARE_NIBBLE_FLAG, UNORDERED_FLAG } from "../flags";
import { firstLanes, storeBits } from "../lanes";
import { BAD_SIGN, NumberFormat, PACKED, signTable } from "../number";
import { lengthLanes, prefixOf, usedBytes, Varying } from "../varying";

const FLAG_COUNT: usize = 6;

const UNIFORM: u32 = 0;
const SHORT_DECIMAL: u32 = 1;

/** One field to judge. `table` and `extra` count from the first probe. */
@unmanaged
class Probe {
  kind: u32;
  offset: u32;
  length: u32;
  /** For each byte, the flags of the patterns that start with it; and above them, of those that have it at `second`. */
  table: u32;
  /** For SHORT_DECIMAL its format. For any other but UNIFORM a list of Pattern, which a flag of 0 ends. */
  extra: u32;
  /** F0 if the first nibble is spare, else 0. */
  spareBits: u32;
  second: u32;
  varying: Varying;
  /** As `table`, for the whole of a varying field whose length is too great. */
  wholeTable: u32;
}

@unmanaged
class Pattern {
  flag: u32;
  bytes: u32;
  period: u32;
}

function probeAt(probes: usize, index: usize): Probe {
  return changetype<Probe>(probes + index * offsetof<Probe>());
}

/**
 * Writes a byte of flags for each field of each record, one row of `pitch` bytes a probe.
 *
 * Each field is walked down all the records, so that its masks stay in registers. The caller passes few enough
 * records that they stay in the cache from the first field to the last.
 */
export function classify(
  records: usize,
  stride: usize,
  count: usize,
  probes: usize,
  probeCount: usize,
  flags: usize,
  pitch: usize,
): void {
  for (let index: usize = 0; index < probeCount; index++, flags += pitch) {
    const probe = probeAt(probes, index);
    const field = records + probe.offset;
    const table = probes + probe.table;
    if (probe.kind == UNIFORM) classifyUniform(field, stride, probe.length, count, table, flags);
    else if (probe.kind == SHORT_DECIMAL) {
      classifyDecimal(
        field,
        stride,
        changetype<NumberFormat>(probes + probe.extra),
        probe.spareBits,
        count,
        table,
        flags,
      );
    } else classifyAny(field, stride, probe, probes, count, flags);
  }
}

/** The flags that `table` gives the field's first byte, or none if any lane differs from that byte. */
function flagsIfUniform(field: usize, differences: v128, table: usize): u32 {
  return <u32>load<u8>(table + load<u8>(field)) & (u32(v128.any_true(differences)) - 1);
}

/** A field can only be all of some byte if every byte equals its first, so one test serves all four patterns. */
function classifyUniform(field: usize, stride: usize, length: usize, count: usize, table: usize, flags: usize): void {
  const end = flags + count;
  if (length <= 16) {
    const lanes = firstLanes(length);
    do {
      const differences = v128.and(v128.xor(v128.load(field), v128.load8_splat(field)), lanes);
      store<u8>(flags, flagsIfUniform(field, differences, table));
      field += stride;
    } while (++flags != end);
    return;
  }
  const last = length - 16;
  do {
    const first = v128.load8_splat(field);
    let differences = v128.or(v128.xor(v128.load(field), first), v128.xor(v128.load(field + last), first));
    for (let at: usize = 16; at < last; at += 16) {
      differences = v128.or(differences, v128.xor(v128.load(field + at), first));
    }
    store<u8>(flags, flagsIfUniform(field, differences, table));
    field += stride;
  } while (++flags != end);
}

/**
 * Zoned and packed fields of up to 16 bytes. With the zone removed, a digit byte is valid when its low nibble is at
 * most 9 and the whole byte at most 09 (zoned) or 9F (packed); a saturating subtraction leaves what is over.
 */
function classifyDecimal(
  field: usize,
  stride: usize,
  format: NumberFormat,
  spareBits: u32,
  count: usize,
  table: usize,
  flags: usize,
): void {
  const lanes = firstLanes(format.length);
  const digitLanes = v128.andnot(firstLanes(format.digitsAt + format.digitBytes), firstLanes(format.digitsAt));
  const zone = i8x16.splat(<i8>format.zero);
  const highest = i8x16.splat(<i8>(format.kind == PACKED ? 0x9f : 9));
  const lowNibble = i8x16.splat(15);
  const nine = i8x16.splat(9);
  const signs = signTable(format);
  const signAt = <usize>format.signAt;
  const end = flags + count;
  do {
    const bytes = v128.load(field);
    const digits = v128.and(v128.xor(bytes, zone), digitLanes);
    const excess = v128.or(i8x16.sub_sat_u(digits, highest), i8x16.sub_sat_u(v128.and(digits, lowNibble), nine));
    const sign = <u32>load<u8>(signs + load<u8>(field + signAt));
    const isZero = u32((u32(v128.any_true(digits)) | (sign & (BAD_SIGN | 15))) == 0);
    const uniform = flagsIfUniform(field, v128.and(v128.xor(bytes, v128.load8_splat(field)), lanes), table);
    store<u8>(flags, uniform | decimalFlags(sign, u32(v128.any_true(excess)), isZero, load<u8>(field) & spareBits));
    field += stride;
  } while (++flags != end);
}

/** For longer patterns and varying fields. Two bytes of a field rule out nearly every pattern that it is not. */
function classifyAny(field: usize, stride: usize, probe: Probe, probes: usize, count: usize, flags: usize): void {
  const varying = probe.varying;
  const lanes = lengthLanes(varying);
  const size = probe.length - prefixOf(varying);
  const table = probes + probe.table;
  const end = flags + count;
  do {
    const text = field + prefixOf(varying);
    const used = varying ? inline.always(usedBytes(field, lanes, varying)) : size;
    const bySecond = select<u32>(load<u8>(table + load<u8>(text + probe.second)) >> 4, 15, used > probe.second);
    const candidates = load<u8>(table + load<u8>(text)) & bySecond;
    let found = used ? 0 : SPACES_FLAG;
    if (used > size) {
      found = INVALID_FLAG;
      if (isSame(field, field + 1, probe.length - 1)) found |= load<u8>(probes + probe.wholeTable + load<u8>(field));
    } else if (candidates && used) {
      for (let at = probes + probe.extra; load<u32>(at); at += offsetof<Pattern>()) {
        const pattern = changetype<Pattern>(at);
        const head = min(pattern.period, used);
        // A field is the pattern if it starts with it and equals itself one period on.
        if (
          candidates & pattern.flag &&
          isSame(text, probes + pattern.bytes, head) &&
          isSame(text, text + head, used - head)
        ) {
          found |= pattern.flag;
        }
      }
    }
    store<u8>(flags, found);
    field += stride;
  } while (++flags != end);
}

function isSame(left: usize, right: usize, length: usize): bool {
  let at: usize = 0;
  while (at + 16 < length && inline.always(sameLanes(left + at, right + at)) == 0xffff) at += 16;
  return at + ctz(~inline.always(sameLanes(left + at, right + at))) >= length;
}

/** Replaces a field's flags by ABSENT in each record whose reach, a u32, ends before the field does. */
export function markAbsent(
  reach: usize,
  count: usize,
  probes: usize,
  probeCount: usize,
  flags: usize,
  pitch: usize,
): void {
  for (let index: usize = 0; index < probeCount; index++, flags += pitch) {
    const end = i32x4.splat(probeAt(probes, index).offset + probeAt(probes, index).length);
    for (let at: usize = 0; at < count; at += 16) {
      const isShort = i8x16.narrow_i16x8_s(fallsShort(reach + 4 * at, end), fallsShort(reach + 4 * at + 32, end));
      v128.store(flags + at, v128.bitselect(i8x16.splat(<i8>ABSENT_FLAG), v128.load(flags + at), isShort));
    }
  }
}

function fallsShort(reach: usize, end: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.lt_u(v128.load(reach), end), i32x4.lt_u(v128.load(reach, 16), end));
}

/**
 * Writes eight u32 for each row: a count for each flag, the index of the first invalid record or else `count`, and
 * how many spare nibbles are not 0. Only the counted flags are left in the row.
 *
 * Each flag is summed in 16 byte-wide counters. Precondition: count <= 255 * 16, so that none overflows.
 */
export function tally(flags: usize, pitch: usize, rows: usize, count: usize, totals: usize): void {
  const one = i8x16.splat(1);
  for (let row: usize = 0; row < rows; row++, flags += pitch, totals += 4 * (FLAG_COUNT + 2)) {
    let spaces = i8x16.splat(0);
    let low = spaces;
    let high = spaces;
    let zero = spaces;
    let invalid = spaces;
    let absent = spaces;
    let seen = spaces;
    for (let at: usize = 0; at < count; at += 16) {
      let bytes = v128.load(flags + at);
      if (count - at < 16) bytes = v128.and(bytes, firstLanes(count - at));
      seen = v128.or(seen, bytes);
      v128.store(flags + at, v128.andnot(bytes, i8x16.splat(<i8>UNORDERED_FLAG)));
      spaces = i8x16.add(spaces, v128.and(bytes, one));
      low = i8x16.add(low, v128.and(i16x8.shr_u(bytes, 1), one));
      high = i8x16.add(high, v128.and(i16x8.shr_u(bytes, 2), one));
      zero = i8x16.add(zero, v128.and(i16x8.shr_u(bytes, 3), one));
      invalid = i8x16.add(invalid, v128.and(i16x8.shr_u(bytes, 4), one));
      absent = i8x16.add(absent, v128.and(i16x8.shr_u(bytes, 5), one));
    }
    store<u32>(totals, sumLanes(spaces));
    store<u32>(totals, sumLanes(low), 4);
    store<u32>(totals, sumLanes(high), 8);
    store<u32>(totals, sumLanes(zero), 12);
    store<u32>(totals, sumLanes(invalid), 16);
    store<u32>(totals, sumLanes(absent), 20);
    let first = v128.any_true(invalid) ? <usize>0 : count;
    while (first < count && !(load<u8>(flags + first) & INVALID_FLAG)) first++;
    store<u32>(totals, first, 24);
    const hasSpare = v128.any_true(v128.and(seen, i8x16.splat(<i8>SPARE_NIBBLE_FLAG)));
    store<u32>(totals, hasSpare ? takeSpareNibbles(flags, count) : 0, 28);
  }
}

/** Counts and clears that flag, which is rare enough for a plain loop. */
function takeSpareNibbles(flags: usize, count: usize): u32 {
  let found: u32 = 0;
  for (let at = flags; at < flags + count; at++) {
    found += u32((load<u8>(at) & SPARE_NIBBLE_FLAG) != 0);
    store<u8>(at, load<u8>(at) & ~SPARE_NIBBLE_FLAG);
  }
  return found;
}

function sumLanes(counters: v128): u32 {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counters));
  const halves = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  return <u32>halves + <u32>(halves >> 32);
}

/** Sets bit i of `bitmap` where flags[i] has none of `nullFlags`. */
export function packValidity(flags: usize, count: usize, nullFlags: u8, bitmap: usize): void {
  const wanted = i8x16.splat(nullFlags);
  for (let at: usize = 0; at < count; at += 16) {
    const isValid = i8x16.eq(v128.and(v128.load(flags + at), wanted), i8x16.splat(0));
    storeBits(bitmap + (at >> 3), i8x16.bitmask(isValid), count - at);
  }
}
