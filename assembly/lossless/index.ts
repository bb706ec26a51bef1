// Finds the values whose bytes are not in the form that `encode` gives them. Mirrors bindings/kernel/irregular.ts.
//
// Each kernel goes through `count` items, whose addresses are the words at `starts`, and lists the indexes of the
// irregular ones at `found`. Every index is stored, and the list grows only for those, so there is no branch on the
// outcome. Each returns the list's length. Up to 15 bytes past a field are read.

import { firstLanes } from "../lanes";

const SHIFT_OUT: u32 = 0x0e;
const SHIFT_IN: u32 = 0x0f;

function list(found: usize, length: u32, index: u32, isIrregular: bool): u32 {
  store<u32>(found + 4 * length, index);
  return length + u32(isIrregular);
}

/**
 * A form allows a set of bytes at each position. A position's table has for each byte a bit for each form that allows
 * it, so ANDing the entries tries 32 forms at once, and no load waits for another. A probe is two words: the position,
 * and the address of its table.
 */
export function findByForms(starts: usize, count: u32, found: usize, probes: usize, end: usize, vetoes: u32): u32 {
  let length: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const item = load<u32>(starts + 4 * index);
    let forms: u32 = 0xffffffff;
    for (let probe = probes; probe < end; probe += 8) {
      forms &= load<u32>(load<u32>(probe, 4) + 4 * <u32>load<u8>(item + load<u32>(probe)));
    }
    length = inline.always(list(found, length, index, (u32(forms == 0) | (forms & vetoes)) != 0));
  }
  return length;
}

/** Each part is 48 bytes: a vector of the image, one of the mask, and their offset. */
export function findUnlike(starts: usize, count: u32, found: usize, parts: usize, end: usize): u32 {
  let length: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const item = load<u32>(starts + 4 * index);
    let unlike = i8x16.splat(0);
    for (let part = parts; part < end; part += 48) {
      const bytes = v128.load(item + load<u32>(part, 32));
      unlike = v128.or(unlike, v128.and(v128.xor(bytes, v128.load(part)), v128.load(part, 16)));
    }
    length = inline.always(list(found, length, index, v128.any_true(unlike)));
  }
  return length;
}

/** With a `unit` of 2, both bytes of a character must be `byte`. */
export function findHolding(
  starts: usize,
  count: u32,
  found: usize,
  offset: u32,
  size: u32,
  byte: u32,
  unit: u32,
): u32 {
  const wanted = i8x16.splat(<i8>byte);
  const last = (size - 1) & ~15;
  const lastLanes = firstLanes(size - last);
  let length: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const text = load<u32>(starts + 4 * index) + offset;
    let hits = v128.and(inline.always(equalUnits(text + last, wanted, unit)), lastLanes);
    for (let at: u32 = 0; at < last; at += 16) hits = v128.or(hits, inline.always(equalUnits(text + at, wanted, unit)));
    length = inline.always(list(found, length, index, v128.any_true(hits)));
  }
  return length;
}

function equalUnits(at: usize, wanted: v128, unit: u32): v128 {
  return unit == 1 ? i8x16.eq(v128.load(at), wanted) : i16x8.eq(v128.load(at), wanted);
}

/** Packed by bindings/kernel/wasm/irregular.ts. */
@unmanaged
class Varying {
  offset: u32;
  size: u32;
  prefix: u32;
  littleEndian: u32;
  unit: u32;
  /** Two bytes. */
  pad: u32;
  trims: u32;
}

/** The last character that is no padding must be the last in use, or if padding is kept, not behind it. */
export function findBadPadding(starts: usize, count: u32, found: usize, field: Varying): u32 {
  const pad = i16x8.splat(<i16>field.pad);
  const spare = 32 - 8 * field.prefix;
  const size = field.size;
  const unit = field.unit;
  let length: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const start = load<u32>(starts + 4 * index) + field.offset;
    const text = start + field.prefix;
    const word = load<u32>(start);
    const used = unit * ((field.littleEndian ? word << spare : bswap<u32>(word)) >> spare);
    let end: u32 = 0;
    for (let at: u32 = 0; at < size; at += 16) {
      const others = v128.andnot(firstLanes(size - at), inline.always(equalUnits(text + at, pad, unit)));
      const bits = i8x16.bitmask(others);
      end = select<u32>(at + 32 - clz(bits), end, bits);
    }
    const isIrregular = field.trims ? end != used : end > used;
    length = inline.always(list(found, length, index, isIrregular));
  }
  return length;
}

/** Where the regular double-byte codes from `at` on end. `codes` has a bit for each, by its bytes as they lie in memory. */
function endOfCodes(at: usize, end: usize, codes: usize): usize {
  for (; at + 1 < end; at += 2) {
    const code = <u32>load<u16>(at);
    if (((<u32>load<u8>(codes + (code >> 3)) >> (code & 7)) & 1) == 0) break;
  }
  return at;
}

/** Single bytes are passed sixteen at a time. Each run of codes must be whole, not empty, and not next to another. */
function isRegularMixed(at: usize, end: usize, codes: usize): bool {
  const one = i8x16.splat(1);
  const shiftIn = i8x16.splat(<i8>SHIFT_IN);
  while (at < end) {
    const shifts = i8x16.bitmask(i8x16.eq(v128.or(v128.load(at), one), shiftIn));
    at += ctz(shifts | 0x10000);
    if (shifts == 0 || at >= end) continue;
    const last = inline.always(endOfCodes(at + 1, end, codes));
    if (load<u8>(at) != SHIFT_OUT || last == at + 1 || last >= end || load<u8>(last) != SHIFT_IN) return false;
    at = last + 1;
    if (at < end && load<u8>(at) == SHIFT_OUT) return false;
  }
  return true;
}

export function findBadCodes(
  starts: usize,
  count: u32,
  found: usize,
  offset: u32,
  size: u32,
  codes: usize,
  isMixed: u32,
): u32 {
  let length: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const text = <usize>(load<u32>(starts + 4 * index) + offset);
    const end = text + size;
    const isRegular = isMixed ? inline.always(isRegularMixed(text, end, codes)) : endOfCodes(text, end, codes) == end;
    length = inline.always(list(found, length, index, !isRegular));
  }
  return length;
}
