// Finds the end of one string or word of JSON, and spells out a string's escapes.

import { BACKSLASH, QUOTE, SPACE, STOP } from "./scan";

const TRUE_WORD: u32 = 0x65757274;
/** "alse" */
const FALSE_TAIL: u32 = 0x65736c61;
const MINUS: u32 = 0x2d;
const POINT: u32 = 0x2e;
/** The twin takes no longer one. */
const MAX_WORD_BYTES: usize = 1024;

/** The first quote, backslash or control character. */
export function findStringEnd(at: usize): usize {
  let found = 0;
  for (; found == 0; at += 16) {
    const bytes = v128.load(at);
    const isMark = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)), i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)));
    found = i8x16.bitmask(v128.or(isMark, i8x16.lt_u(bytes, i8x16.splat(<i8>SPACE))));
  }
  return at - 16 + ctz(found);
}

/** Behind one digit or more; or STOP. */
function skipDigits(at: usize): usize {
  let found = 0;
  let from = at;
  for (; found == 0; from += 16) {
    found = i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(from), i8x16.splat(0x30)), i8x16.splat(9)));
  }
  const end = from - 16 + ctz(found);
  return end > at ? end : STOP;
}

/** Where a number, true or false ends; or STOP. */
export function findWordEnd(start: usize): usize {
  const first = start + u32(<u32>load<u8>(start) == MINUS);
  let at = inline.always(skipDigits(first));
  if (at == STOP) {
    if (load<u32>(start) == TRUE_WORD) return start + 4;
    return load<u8>(start) == 0x66 && load<u32>(start + 1) == FALSE_TAIL ? start + 5 : STOP;
  }
  if (<u32>load<u8>(at) == POINT) at = inline.always(skipDigits(at + 1));
  if (at != STOP && (load<u8>(at) | 0x20) == 0x65) {
    const sign = <u32>load<u8>(at + 1);
    at = skipDigits(at + 1 + u32(sign == MINUS || sign == 0x2b));
  }
  return at - start > MAX_WORD_BYTES ? STOP : at;
}

/** Four hexadecimal digits; or more than FFFF if they are not. */
function codeAt(at: usize): u32 {
  let code: u32 = 0;
  for (let index: usize = 0; index < 4; index++) {
    const byte = <u32>load<u8>(at + index);
    const letter = (byte | 0x20) - 0x61;
    if (byte - 0x30 > 9 && letter > 5) return 0x10000;
    code = (code << 4) | (byte - 0x30 <= 9 ? byte - 0x30 : letter + 10);
  }
  return code;
}

/** What a backslash and this byte stand for, or 0. The rare backspace and form feed are left to the twin. */
function escaped(byte: u32): u32 {
  if (byte == QUOTE || byte == BACKSLASH || byte == 0x2f) return byte;
  return byte == 0x6e ? 0x0a : byte == 0x72 ? 0x0d : byte == 0x74 ? 0x09 : 0;
}

/**
 * Copies a string, from behind its opening quote, as UTF-8, which is never longer. Returns where the value ends in the
 * high half and where the copy does in the low one. Returns 0 for a fault, for a surrogate, and for a string with both
 * escaped letters and bytes past ASCII, since those may be Windows-1252.
 */
export function spellOut(at: usize, copy: usize): u64 {
  let seen: u32 = 0;
  let hasLetters = false;
  for (let byte = <u32>load<u8>(at++); byte != QUOTE; byte = <u32>load<u8>(at++)) {
    if (byte < SPACE) return 0;
    seen |= byte;
    if (byte == BACKSLASH) {
      const kind = <u32>load<u8>(at++);
      byte = kind == 0x75 ? codeAt(at) : escaped(kind);
      if (kind == 0x75) at += 4;
      else if (byte == 0) return 0;
      if (byte > 0xffff || byte - 0xd800 < 0x800) return 0;
      if (byte >= 0x80) {
        hasLetters = true;
        if (byte >= 0x800) store<u8>(copy++, 0xe0 | (byte >> 12));
        store<u8>(copy++, byte >= 0x800 ? 0x80 | ((byte >> 6) & 0x3f) : 0xc0 | (byte >> 6));
        byte = 0x80 | (byte & 0x3f);
      }
    }
    store<u8>(copy++, byte);
  }
  return hasLetters && seen >= 0x80 ? 0 : ((<u64>at) << 32) | <u64>copy;
}
