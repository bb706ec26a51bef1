// The twins of assembly/sort/keys.ts.

import { BINARY, type Column, INVALID, type KeyPart, type NumberFormat } from "../../kernel.js";
import { denseColumn, keyLength, keyWidth, partOf } from "../../operands.js";
import { decodeDigits } from "../../single/read-number.js";

/** The key formats are described in assembly/sort/keys.ts. */
export function writeKeys(parts: readonly KeyPart[], count: number, keys: Uint8Array): void {
  const rows = denseColumn(keys, keyWidth(parts));
  let offset = 0;
  for (const part of parts) {
    const key = partOf(rows, offset, keyLength(part));
    const flip = part.descending ? 0xff : 0;
    if (!part.format) textKeys(part.column, count, part.weights, flip, key);
    else if (part.format.kind === BINARY) binaryKeys(part.column, count, part.format, flip, key);
    else decimalKeys(part.column, count, part.format, flip, key);
    offset += key.length;
  }
}

function textKeys(field: Column, count: number, weights: Uint8Array, flip: number, key: Column): void {
  const { bytes, length, stride } = field;
  const keys = key.bytes;
  for (
    let record = 0, from = field.offset, to = key.offset;
    record < count;
    record++, from += stride, to += key.stride
  ) {
    for (let at = 0; at < length; at++) keys[to + at] = weights[bytes[from + at]] ^ flip;
  }
}

function binaryKeys(field: Column, count: number, format: NumberFormat, flip: number, key: Column): void {
  const { bytes, length, stride } = field;
  for (
    let record = 0, from = field.offset, to = key.offset;
    record < count;
    record++, from += stride, to += key.stride
  ) {
    for (let at = 0; at < length; at++)
      key.bytes[to + at] = bytes[from + (format.littleEndian ? length - 1 - at : at)] ^ flip;
    if (format.signed) key.bytes[to] ^= 0x80;
  }
}

function rankOf(sign: number): number {
  if (sign === INVALID) return 0;
  return sign < 0 ? 1 : 2;
}

function decimalKeys(field: Column, count: number, format: NumberFormat, flip: number, key: Column): void {
  const digits = new Uint8Array(2 * (key.length - 1));
  for (let record = 0, to = key.offset; record < count; record++, to += key.stride) {
    const sign = decodeDigits(field.bytes, field.offset + record * field.stride, format, digits, digits.length);
    key.bytes[to] = rankOf(sign) ^ flip;
    const invert = (sign < 0 ? 0xff : 0) ^ flip;
    for (let at = 0; at < digits.length; at += 2)
      key.bytes[to + 1 + at / 2] = ((digits[at] << 4) | digits[at + 1]) ^ invert;
  }
}
