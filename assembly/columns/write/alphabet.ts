// Text that is mostly not ASCII, such as Russian or Greek, into a single-byte page, 16 bytes of UTF-8 at a time.
//
// The page's *alphabet* is the 128 characters of two lead bytes of which it has the most. Each byte of the text is
// looked up by swizzles: as ASCII, or with the lead before it in the alphabet. The leads' lanes are then squeezed out.
// Up to 16 bytes before and after a text are read.

import { laneNumbers, storeLastLanes } from "./run";
import { codeOf, lookUp, storePrefix, TextField, translateAscii } from "./text-field";

/** It is made in the run's room, when the first text needs it. */
@unmanaged
export class Alphabet {
  /** The first of the two leads, in each lane; or 00 until the plan is made. */
  lead: v128;
  sixteen: v128;
}

/** The page's byte for each of the alphabet's characters, or 00. */
const LETTERS: usize = offsetof<Alphabet>();
/** For each mask of eight lanes, the numbers of those that are set. */
const SQUEEZES: usize = LETTERS + 128;
/** The text in the page's bytes. */
const ENCODED: usize = SQUEEZES + 256 * 8 + 16;
/** With the plan, this fits the room. */
export const LONGEST_ALPHABET_FIELD: u32 = 1024;

function letterCount(first: u32, format: TextField, table: usize): u32 {
  let count: u32 = 0;
  for (let index: u32 = 0; index < 128; index++) count += u32(codeOf(first + index, table, format.lastBlock) != 0);
  return count;
}

function planAlphabet(alphabet: Alphabet, format: TextField, table: usize): void {
  const base = changetype<usize>(alphabet);
  let first: u32 = 0x80;
  let most: u32 = 0;
  for (let other: u32 = 0x80; other < 0x800; other += 128) {
    const count = letterCount(other, format, table);
    if (count > most) first = other;
    most = max(most, count);
  }
  for (let index: u32 = 0; index < 128; index++) {
    store<u8>(base + index, codeOf(first + index, table, format.lastBlock), LETTERS);
  }
  store<u64>(base, 0, SQUEEZES);
  for (let mask: u32 = 1; mask < 256; mask++) {
    const others = load<u64>(base + 8 * (mask & (mask - 1)), SQUEEZES);
    store<u64>(base + 8 * mask, (others << 8) | ctz(mask), SQUEEZES);
  }
  alphabet.lead = i8x16.splat(<i8>(0xc0 | (first >> 6)));
  alphabet.sixteen = i8x16.splat(16);
}

/** Returns the end of the encoded text; or 0 if it has another character, or is no UTF-8. */
function encode(text: usize, end: usize, table: usize, alphabet: Alphabet): usize {
  const base = changetype<usize>(alphabet);
  const letters = base + LETTERS;
  const sixteen = alphabet.sixteen;
  let to = base + ENCODED;
  for (; text < end; text += 16) {
    const characters = v128.load(text);
    const before = i8x16.sub(v128.load(text - 1), alphabet.lead);
    // A continuation byte is 0 to 63 here, and no other byte finds a letter.
    const places = v128.xor(characters, i8x16.splat(-128));
    const isAfterFirst = i8x16.eq(before, i8x16.splat(0));
    const isAfterLead = i8x16.le_u(before, i8x16.splat(1));
    const lower = inline.always(lookUp(places, letters, sixteen));
    const upper = inline.always(lookUp(places, letters + 64, sixteen));
    const ascii = inline.always(translateAscii(characters, table, sixteen));
    const bytes = v128.bitselect(v128.bitselect(lower, upper, isAfterFirst), ascii, isAfterLead);
    const isLead = v128.andnot(i8x16.le_u(i8x16.sub(characters, alphabet.lead), i8x16.splat(1)), isAfterLead);
    const kept = ~i8x16.bitmask(isLead) & ((1 << (<i32>min<usize>(end - text, 16))) - 1);
    if (i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0))) & kept) return 0;
    v128.store(to, i8x16.swizzle(bytes, v128.load64_zero(base + 8 * (kept & 0xff), SQUEEZES)));
    to += popcnt(kept & 0xff);
    v128.store(
      to,
      i8x16.swizzle(i64x2.shuffle(bytes, bytes, 1, 1), v128.load64_zero(base + 8 * (kept >> 8), SQUEEZES)),
    );
    to += popcnt(kept >> 8);
  }
  return to;
}

/**
 * Returns false, with nothing written, for a text that is too long or has other characters.
 *
 * Preconditions: the field is of a single-byte page, aligned on the left, and at most LONGEST_ALPHABET_FIELD bytes.
 */
export function putAlphabet(
  field: usize,
  format: TextField,
  table: usize,
  text: usize,
  end: usize,
  alphabet: Alphabet,
): bool {
  const size = format.size;
  const isWhole = load<i8>(text) >= -64 && load<u8>(end - 1) < 0xc0;
  if (end - text > size * 2 || !isWhole) return false;
  if (!v128.any_true(alphabet.lead)) planAlphabet(alphabet, format, table);
  const start = changetype<usize>(alphabet) + ENCODED;
  const used = <u32>(inline.always(encode(text, end, table, alphabet)) - start);
  if (used > size) return false;
  const data = field + format.prefix;
  const pad = i8x16.splat(<i8>format.pad);
  for (let last = <i32>size; last > 0; last -= 16) {
    const count = max(min(<i32>used - last + 16, 16), 0);
    const lanes = v128.bitselect(v128.load(start + last - 16), pad, i8x16.lt_s(laneNumbers(), i8x16.splat(<i8>count)));
    if (last >= 16) v128.store(data + last - 16, lanes);
    else inline.always(storeLastLanes(data + last, lanes, last));
  }
  inline.always(storePrefix(field, format, used));
  return true;
}
