// Each kernel writes one part of a normalized key for every record. Keys compare as unsigned bytes.
// `flip` is FF for a descending part and 00 for an ascending one.

import { NumberFormat } from "../../number";

/** key[i] = weights[field[i]] ^ flip. A scalar lookup is as fast as the 16 swizzles a 256-entry table would take. */
export function textKeys(
  field: usize,
  stride: usize,
  length: usize,
  count: usize,
  weights: usize,
  flip: u8,
  key: usize,
  keyStride: usize,
): void {
  for (let record: usize = 0; record < count; record++, field += stride, key += keyStride) {
    for (let at: usize = 0; at < length; at++) store<u8>(key + at, load<u8>(weights + load<u8>(field + at)) ^ flip);
  }
}

/** The number's bytes, most significant first, with the sign bit inverted. */
export function binaryKeys(
  field: usize,
  stride: usize,
  format: NumberFormat,
  count: usize,
  flip: u8,
  key: usize,
  keyStride: usize,
): void {
  const length = format.length;
  for (let record: usize = 0; record < count; record++, field += stride, key += keyStride) {
    for (let at: u32 = 0; at < length; at++) {
      store<u8>(key + at, load<u8>(field + (format.littleEndian ? length - 1 - at : at)) ^ flip);
    }
    if (format.signed) store<u8>(key, load<u8>(key) ^ 0x80);
  }
}

/** From the projection of a decimal number: its sign's byte, then its digits two a byte. */
export function digitKeys(
  digits: usize,
  stride: usize,
  length: usize,
  count: usize,
  flip: u8,
  key: usize,
  keyStride: usize,
): void {
  for (let record: usize = 0; record < count; record++, digits += stride, key += keyStride) {
    store<u8>(key, load<u8>(digits) ^ flip);
    for (let at: usize = 1; at * 2 < length; at++) {
      const pair = <u32>load<u16>(digits + at * 2 - 1) & 0x0f0f;
      store<u8>(key + at, ((pair << 4) | (pair >> 8)) ^ flip);
    }
  }
}
