// The twin of assembly/columns/write/characters.ts: one text into one field.

import {
  type BytesField,
  DOUBLE_BYTE,
  MIXED,
  type PageTable,
  SINGLE_CODE,
  TABLE_INDEX,
  type TextField,
  UTF_8,
  UTF_16,
} from "../columns/write/fields.js";

const SPACE = 0x20;
const SHIFT_OUT = 0x0e;
const SHIFT_IN = 0x0f;

function codeOf({ entries, lastBlock }: PageTable, character: number): number {
  return entries[(entries[TABLE_INDEX + Math.min(character >> 6, lastBlock)] << 6) + (character & 63)];
}

/** Writes the count and the padding for `used` bytes of text, which go `before` bytes in, and returns their place. */
export function frameText(field: TextField | BytesField, used: number, before: number, bytes: Uint8Array, at: number) {
  const { prefix, size, pad } = field;
  for (let index = 0, rest = used >> (field.unit - 1); index < prefix; index++, rest >>>= 8) {
    bytes[at + (field.littleEndianPrefix ? index : prefix - 1 - index)] = rest;
  }
  const data = at + prefix;
  for (let index = 0; index < before; index++) bytes[data + index] = pad[index & 1];
  for (let index = before + used; index < size; index++) bytes[data + index] = pad[index & 1];
  return data + before;
}

/** The text in hand, as the field has it. A character is written here before it is known to fit. */
let encoded = /* @__PURE__ */ new Uint8Array(0);
const LONGEST_CHARACTER = 4;

/** Each of these adds a character at `to`, and returns where the next goes, or -1 if there is no such character. */
function addUtf16(character: number, to: number, littleEndian: boolean): number {
  if (character > 0xffff) {
    return addUtf16(0xdc00 + (character & 0x3ff), addUtf16(0xd7c0 + (character >> 10), to, littleEndian), littleEndian);
  }
  encoded[littleEndian ? to + 1 : to] = character >> 8;
  encoded[littleEndian ? to : to + 1] = character;
  return to + 2;
}

function addUtf8(character: number, to: number): number {
  if (character >> 11 === 0x1b) return -1;
  const more = Number(character > 0x7f) + Number(character > 0x7ff) + Number(character > 0xffff);
  encoded[to] = more ? (0xff80 >> more) | (character >> (6 * more)) : character;
  for (let index = 1; index <= more; index++) encoded[to + index] = 0x80 | ((character >> (6 * (more - index))) & 63);
  return to + more + 1;
}

/** Each double-byte character of a mixed page is followed by a shift in, which the next one takes back. */
function addCode(code: number, to: number, isMixed: boolean, isShifted: boolean): number {
  if (code < 2 * SINGLE_CODE) {
    encoded[to] = code;
    return code ? to + 1 : -1;
  }
  if (!isMixed) return addUtf16(code, to, false);
  if (!isShifted) encoded[to] = SHIFT_OUT;
  const end = addUtf16(code, isShifted ? to - 1 : to + 1, false);
  encoded[end] = SHIFT_IN;
  return end + 1;
}

/** The usual text, which fits, and has a single byte for each character. */
function putSingleBytes(text: string, field: TextField, bytes: Uint8Array, at: number): boolean {
  const { length } = text;
  const { table } = field;
  const found = encoded;
  for (let index = 0; index < length; index++) {
    const code = codeOf(table, text.charCodeAt(index));
    if (code >> 8 !== 1) return false;
    found[index] = code;
  }
  const start = frameText(field, length, field.justified ? field.capacity - length : 0, bytes, at);
  for (let index = 0; index < length; index++) bytes[start + index] = found[index];
  return true;
}

/** Returns false, with nothing written, if the page lacks some of the text, or more than spaces would be cut off. */
export function putString(text: string, field: TextField, bytes: Uint8Array, at: number): boolean {
  const { size, capacity, encoding, table, justified } = field;
  const most = LONGEST_CHARACTER * (Math.min(size, text.length) + 1);
  if (encoded.length < most) encoded = new Uint8Array(2 * most);
  if (field.unit === 1 && text.length <= capacity && putSingleBytes(text, field, bytes, at)) return true;
  let used = 0;
  let count = 0;
  let isShifted = false;
  for (let index = 0; index < text.length; index++) {
    const character = text.codePointAt(index) as number;
    let end: number;
    if (encoding === UTF_16) end = addUtf16(character, used, field.littleEndian);
    else if (encoding === UTF_8) end = addUtf8(character, used);
    else {
      const code = codeOf(table, character);
      end = addCode(code, used, encoding === MIXED, isShifted);
      isShifted = code >= 2 * SINGLE_CODE;
    }
    if (end < 0) return false;
    if (end > size || count === capacity) {
      if (justified || encoding === DOUBLE_BYTE) return false;
      for (; index < text.length; index++) if (text.charCodeAt(index) !== SPACE) return false;
      break;
    }
    used = end;
    count++;
    if (character > 0xffff) index++;
  }
  const spare = encoding === UTF_8 && capacity < size ? capacity - count : size - used;
  const start = frameText(field, used, justified ? spare : 0, bytes, at);
  for (let index = 0; index < used; index++) bytes[start + index] = encoded[index];
  return true;
}

let decoder: TextDecoder | undefined;

/** Nothing if the bytes are not UTF-8. */
export function stringOfUtf8(text: Uint8Array, start: number, end: number): string | undefined {
  decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  try {
    // Copied, because browsers do not decode shared memory.
    return decoder.decode(text.slice(start, end));
  } catch {
    return undefined;
  }
}

function putAscii(text: Uint8Array, start: number, end: number, field: TextField, bytes: Uint8Array, at: number) {
  const used = end - start;
  const shift = frameText(field, used, field.justified ? field.capacity - used : 0, bytes, at) - start;
  const { table } = field;
  for (let from = start; from < end; from++) {
    const code = text[from] < 0x80 ? codeOf(table, text[from]) : 0;
    if (code >> 8 !== 1) return false;
    bytes[from + shift] = code;
  }
  return true;
}

/** As `putString`, but the field may be partly written when it returns false. */
export function putUtf8(
  text: Uint8Array,
  start: number,
  end: number,
  field: TextField,
  bytes: Uint8Array,
  at: number,
): boolean {
  if (field.unit === 1 && end - start <= field.capacity && putAscii(text, start, end, field, bytes, at)) return true;
  const string = stringOfUtf8(text, start, end);
  return string !== undefined && putString(string, field, bytes, at);
}

export function countWide(bytes: Uint8Array, { encoding, table }: TextField): number {
  const text = stringOfUtf8(bytes, 0, bytes.length);
  if (text === undefined) return -1;
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text.codePointAt(at) as number;
    if (encoding < UTF_16 && codeOf(table, character) === 0) return -1;
    if (character > 0x7f) count++;
    if (character > 0xffff) at++;
  }
  return count;
}
