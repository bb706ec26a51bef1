// The twin of assembly/columns/write/text.ts: one text into one field.

import { ASCII_WORDS, EMPTY_SLOT, SLOT_COUNT, type TextField } from "../columns/write/store.js";

const SPACE = 0x20;

/** The page's byte for a character, or -1. */
export function byteFor(table: Uint32Array, character: number): number {
  for (let slot = character; ; slot++) {
    const entry = table[ASCII_WORDS + (slot & (SLOT_COUNT - 1))];
    if (entry >>> 8 === character) return entry & 0xff;
    if (entry === EMPTY_SLOT) return -1;
  }
}

/** Writes the count and the padding for a text of `count` characters, and returns where the text goes. */
function frameText({ prefix, size, unit, justified, pad }: TextField, count: number, bytes: Uint8Array, at: number) {
  for (let index = prefix - 1, rest = count; index >= 0; index--, rest >>>= 8) bytes[at + index] = rest;
  const data = at + prefix;
  const spare = size - count * unit;
  const padAt = justified ? data : data + count * unit;
  for (let index = 0; index < spare; index++) bytes[padAt + index] = pad[index & 1];
  return justified ? data + spare : data;
}

/** Returns false, with nothing written, if the text is too long or the page lacks some of it. */
export function putString(text: string, field: TextField, bytes: Uint8Array, at: number): boolean {
  const { size, unit, table } = field;
  let count = text.length;
  while (count * unit > size && !field.justified && text.charCodeAt(count - 1) === SPACE) count--;
  if (count * unit > size) return false;
  if (unit === 1) {
    for (let index = 0; index < count; index++) if (byteFor(table, text.charCodeAt(index)) < 0) return false;
    const start = frameText(field, count, bytes, at);
    for (let index = 0; index < count; index++) bytes[start + index] = byteFor(table, text.charCodeAt(index));
    return true;
  }
  const start = frameText(field, count, bytes, at);
  const high = Number(field.littleEndian);
  for (let index = 0; index < count; index++) {
    bytes[start + 2 * index + high] = text.charCodeAt(index) >> 8;
    bytes[start + 2 * index + 1 - high] = text.charCodeAt(index);
  }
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
  const shift = frameText(field, end - start, bytes, at) - start;
  for (let from = start; from < end; from++) {
    const byte = text[from] < 0x80 ? byteFor(field.table, text[from]) : -1;
    if (byte < 0) return false;
    bytes[from + shift] = byte;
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
  if (field.unit === 1 && end - start <= field.size && putAscii(text, start, end, field, bytes, at)) return true;
  const string = stringOfUtf8(text, start, end);
  return string !== undefined && putString(string, field, bytes, at);
}

export function countWide(bytes: Uint8Array, { unit, table }: TextField): number {
  const text = stringOfUtf8(bytes, 0, bytes.length);
  if (text === undefined) return -1;
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (unit === 1 && byteFor(table, code) < 0) return -1;
    const isSecondHalf = code >> 10 === 0x37;
    if (code > 0x7f && !isSecondHalf) count++;
  }
  return count;
}
