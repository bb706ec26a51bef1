// Arithmetic on the kernels' operands, shared by both back ends and by their callers.

import {
  BINARY,
  type Column,
  type NumberFormat,
  PACKED,
  SIGN_DIGIT_NONE,
  type TextOrder,
  type Varying,
} from "./kernel.js";

export const BYTE_ORDER: Uint8Array = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, byte) => byte);

/** For keys, which have one length. */
export const UNWEIGHTED: TextOrder = { weights: BYTE_ORDER, pad: /* @__PURE__ */ new Uint8Array(1) };

export function constantColumn(bytes: Uint8Array): Column {
  return { bytes, offset: 0, stride: 0, length: bytes.length };
}

/** Rows of `length` bytes with nothing between them. */
export function denseColumn(bytes: Uint8Array, length: number): Column {
  return { bytes, offset: 0, stride: length, length };
}

export function partOf(column: Column, offset: number, length: number): Column {
  return { bytes: column.bytes, offset: column.offset + offset, stride: column.stride, length };
}

export function fromRecord(column: Column, record: number): Column {
  return partOf(column, record * column.stride, column.length);
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

const views = new WeakMap<Uint8Array, DataView>();

/** For bytes that are seen again and again, since making a view takes as long as the work on a few records. */
export function keptViewOf(bytes: Uint8Array): DataView {
  let view = views.get(bytes);
  if (view?.byteLength !== bytes.length) {
    view = viewOf(bytes);
    views.set(bytes, view);
  }
  return view;
}

export function bitmapLength(count: number): number {
  return Math.ceil(count / 8);
}

/** Sets a bit for each of `count` records, and no other. */
export function everyRecord(count: number, bitmap: Uint8Array = new Uint8Array(bitmapLength(count))): Uint8Array {
  bitmap.fill(0xff);
  if (count % 8) bitmap[bitmap.length - 1] = (1 << (count % 8)) - 1;
  return bitmap;
}

export function hasBit(bitmap: Uint8Array, index: number): boolean {
  return ((bitmap[index >>> 3] >> (index & 7)) & 1) === 1;
}

export function clearBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >>> 3] &= ~(1 << (index & 7));
}

export function isUniform(pattern: Uint8Array): boolean {
  for (let at = 1; at < pattern.length; at++) if (pattern[at] !== pattern[0]) return false;
  return true;
}

/** How many decimal digits the format's bytes can hold. */
export function digitCapacity(format: NumberFormat): number {
  if (format.kind === BINARY) return Math.ceil(format.length * 8 * Math.log10(2));
  return format.digitBytes * (format.kind === PACKED ? 2 : 1) + Number(format.signDigit !== SIGN_DIGIT_NONE);
}

/** The bytes in use of the varying field at `at`, which may be more than it has. */
export function usedBytes(bytes: Uint8Array, at: number, { prefix, unit, littleEndian }: Varying): number {
  let count = 0;
  for (let index = 0; index < prefix; index++)
    count = count * 256 + bytes[at + (littleEndian ? prefix - 1 - index : index)];
  return count * unit;
}
