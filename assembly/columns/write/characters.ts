// Any UTF-8 text into a field of any encoding, a character at a time. Up to 15 bytes past a text's end are read.

import { storeEnds } from "./run";
import { codeOf, DOUBLE_BYTE, MIXED, SINGLE_BYTE, storePrefix, TextField, UTF_8, UTF_16 } from "./text-field";

const SPACE: u32 = 0x20;
const SHIFT_OUT: u8 = 0x0e;
const SHIFT_IN: u8 = 0x0f;

/** Past Unicode, so no page has it. */
const NO_CHARACTER: u32 = 0x110000;

/** Each takes four bytes that start with a sequence of its length. */
function decodeTwo(word: u32): u32 {
  return word & 0x1e ? ((word & 0x1f) << 6) | ((word >> 8) & 0x3f) : NO_CHARACTER;
}

function decodeThree(word: u32): u32 {
  const character = ((word & 0x0f) << 12) | ((word >> 2) & 0xfc0) | ((word >> 16) & 0x3f);
  return character < 0x800 || character >> 11 == 0x1b ? NO_CHARACTER : character;
}

/** Or with none at all. */
function decodeFour(word: u32): u32 {
  const character = ((word & 7) << 18) | ((word << 4) & 0x3f000) | ((word >> 10) & 0xfc0) | ((word >> 24) & 0x3f);
  return (word & 0xc0c0c0f8) == 0x808080f0 && character >= 0x10000 ? min(character, NO_CHARACTER) : NO_CHARACTER;
}

function isTwo(word: u32): bool {
  return (word & 0xc0e0) == 0x80c0;
}

function isThree(word: u32): bool {
  return (word & 0xc0c0f0) == 0x8080e0;
}

function storeUnit(at: usize, unit: u32, littleEndian: u32): void {
  store<u16>(at, littleEndian ? <u16>unit : bswap<u16>(<u16>unit));
}

export function storePadding(at: usize, size: u32, format: TextField): void {
  const pad = i16x8.splat(<i16>format.pad);
  if (size >= 16) {
    for (let done: u32 = 0; done < size - 16; done += 16) v128.store(at + done, pad);
    v128.store(at + size - 16, pad);
  } else if (size > 0) inline.always(storeEnds(at, pad, size));
}

/** `encoding` is a constant, so that each has a loop of its own. In a mixed page, room is always kept to shift in. */
function putEncoded(field: usize, format: TextField, table: usize, text: usize, end: usize, encoding: u32): bool {
  const data = field + format.prefix;
  const limit = data + format.size;
  const lastBlock = format.lastBlock;
  let to = data;
  let shifted: u32 = 0;
  let count: u32 = 0;
  while (text < end) {
    const word = load<u32>(text);
    // Each length has a branch of its own, so that the next address does not wait for these bytes.
    let character = word & 0x7f;
    let length: u32 = 1;
    if (word & 0x80) {
      if (isTwo(word)) {
        character = inline.always(decodeTwo(word));
        length = 2;
      } else if (isThree(word)) {
        character = inline.always(decodeThree(word));
        length = 3;
      } else {
        character = inline.always(decodeFour(word));
        length = 4;
      }
    }
    const code = encoding < UTF_16 ? inline.always(codeOf(character, table, lastBlock)) : NO_CHARACTER - character;
    if (code == 0) return false;
    if (encoding == UTF_8) {
      if (to + length > limit || count == format.capacity) break;
      if (length > 1) store<u16>(to + length - 2, word >> (8 * length - 16));
      if (length > 3) store<u8>(to, word >> 8, 1);
      store<u8>(to, word);
      to += length;
      count++;
    } else if (encoding == UTF_16) {
      if (to + (character > 0xffff ? 4 : 2) > limit) break;
      if (character > 0xffff) {
        storeUnit(to, 0xd7c0 + (character >> 10), format.littleEndian);
        to += 2;
      }
      storeUnit(to, character > 0xffff ? 0xdc00 + (character & 0x3ff) : character, format.littleEndian);
      to += 2;
    } else if (encoding == DOUBLE_BYTE || (encoding == MIXED && code >= 512)) {
      if (to + (encoding == MIXED ? 4 - shifted : 2) > limit) break;
      if (encoding == MIXED && !shifted) {
        store<u8>(to++, SHIFT_OUT);
        shifted = 1;
      }
      storeUnit(to, code, 0);
      to += 2;
    } else {
      if (to + shifted >= limit) break;
      if (shifted) store<u8>(to++, SHIFT_IN);
      shifted = 0;
      store<u8>(to++, code);
    }
    text += length;
  }
  if (shifted) store<u8>(to++, SHIFT_IN);
  if (encoding != DOUBLE_BYTE && !format.justified) while (text < end && load<u8>(text) == SPACE) text++;
  if (text != end) return false;
  const used = <u32>(to - data);
  if (format.justified) {
    const spare = encoding == UTF_8 && format.capacity < format.size ? format.capacity - count : format.size - used;
    memory.copy(data + spare, data, used);
    storePadding(data, spare, format);
  }
  const units = used >> (format.unit - 1);
  inline.always(storePrefix(field, format, units));
  return true;
}

/**
 * Returns false, with the field partly written, if the text is no UTF-8, the page lacks some of it, or more than
 * spaces would be cut off.
 */
export function putCharacters(field: usize, format: TextField, table: usize, text: usize, end: usize): bool {
  const encoding = format.encoding;
  storePadding(field + format.prefix, format.size, format);
  if (encoding == SINGLE_BYTE) return inline.always(putEncoded(field, format, table, text, end, SINGLE_BYTE));
  if (encoding == MIXED) return inline.always(putEncoded(field, format, table, text, end, MIXED));
  if (encoding == DOUBLE_BYTE) return inline.always(putEncoded(field, format, table, text, end, DOUBLE_BYTE));
  if (encoding == UTF_16) return inline.always(putEncoded(field, format, table, text, end, UTF_16));
  return inline.always(putEncoded(field, format, table, text, end, UTF_8));
}

/** How many characters from the space on are in the page, up to the tilde. */
function printableCount(table: usize): u32 {
  let count: u32 = 0;
  while (count < 95 && load<u8>(table + count) != 0) count++;
  return count;
}

/**
 * How many characters of a text are not ASCII; or -1 if it is not UTF-8, the page lacks some of it, or over an eighth
 * of it is not ASCII, so that counting does not pay. Printable ASCII is passed over by the vector.
 */
export function countWide(text: usize, length: u32, format: TextField, table: usize): i32 {
  const end = text + length;
  const hasAll = format.encoding >= UTF_16;
  // Adding this moves the characters that are sure to be there to the bottom of the signed range.
  const bias = i8x16.splat(0x60);
  const lastSure = i8x16.splat(<i8>(printableCount(table) - 129));
  let count: u32 = 0;
  while (text < end) {
    const others = i8x16.bitmask(i8x16.gt_s(i8x16.add(v128.load(text), bias), lastSure));
    if (others == 0) {
      text += 16;
      continue;
    }
    text += ctz(others);
    if (text >= end) break;
    const word = load<u32>(text++);
    let character = word & 0x7f;
    if (word & 0x80) {
      character = isTwo(word) ? decodeTwo(word) : isThree(word) ? decodeThree(word) : decodeFour(word);
      text += clz(~(word << 24)) - 1;
      if (text > end || character == NO_CHARACTER || ++count > length >> 3) return -1;
    }
    if (!hasAll && codeOf(character, table, format.lastBlock) == 0) return -1;
  }
  return count;
}
