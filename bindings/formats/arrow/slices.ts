// Some consecutive values of an Arrow array, as plain buffers: bounds are checked, views and dictionaries looked up.

import { bitmapLength, clearBit, everyRecord, hasBit } from "../../kernel/operands.js";
import { type ArrowArray, MAX_BODY_BYTES, refuseLargeBatch } from "./arrays.js";
import { type ArrowType, refuseArrow } from "./metadata.js";

/** A value is `type.width` of the bytes, a bit of them, or those between two offsets. */
export interface Slice {
  readonly type: ArrowType;
  readonly length: number;
  readonly validity?: Uint8Array;
  readonly bytes: Uint8Array;
  readonly offsets: Int32Array;
}

const NO_OFFSETS = /* @__PURE__ */ new Int32Array(0);
const VIEW_BYTES = 16;
const MOST_INLINE_BYTES = 12;
/** A shorter value is copied faster byte by byte than by a call. */
const SHORT_BYTES = 48;

function partOf(buffer: Uint8Array | undefined, start: number, end: number): Uint8Array {
  return buffer && end <= buffer.length ? buffer.subarray(start, end) : refuseArrow("a column's buffer is too short");
}

export function wordsOf({ buffer, byteOffset, length }: Uint8Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length >>> 2);
}

/** Exact up to 2 ** 53. */
export function integersOf({
  type: { width, isSigned = true },
  length,
  bytes,
}: Omit<Slice, "offsets">): ArrayLike<number> {
  if (width < 8) {
    const kinds = isSigned ? [Int8Array, Int16Array, Int32Array] : [Uint8Array, Uint16Array, Uint32Array];
    return new kinds[width >> 1](bytes.buffer as ArrayBuffer, bytes.byteOffset, length);
  }
  const [words, integers] = [wordsOf(bytes), new Float64Array(length)];
  for (let at = 0; at < length; at++) integers[at] = (words[2 * at] >>> 0) + 2 ** 32 * words[2 * at + 1];
  return integers;
}

function bitsOf(bitmap: Uint8Array, first: number, length: number): Uint8Array {
  const [start, shift] = [Math.floor(first / 8), first % 8];
  const bits = partOf(bitmap, start, Math.ceil((first + length) / 8)).subarray(0, bitmapLength(length));
  return shift === 0 ? bits : bits.map((byte, at) => (byte >> shift) | (bitmap[start + at + 1] << (8 - shift)));
}

export function validityOf({ nullCount, buffers, length: all }: ArrowArray, first: number, length: number) {
  if (first + length > all) refuseArrow("a column is shorter than its record batch or its list");
  return nullCount > 0 && buffers.length > 0 ? bitsOf(buffers[0], first, length) : undefined;
}

/** Counted from the first, which is `start`. */
export function offsetsOf({ field: { type }, buffers }: ArrowArray, first: number, length: number) {
  if (length === 0) return { offsets: new Int32Array(1), start: 0 };
  const width = type.name.startsWith("Large") ? 8 : 4;
  let all: ArrayLike<number>;
  if (type.name === "FixedSizeList")
    all = Float64Array.from({ length: length + 1 }, (_, index) => (first + index) * type.width);
  else {
    const bytes = partOf(buffers[1], width * first, width * (first + length + 1));
    all = integersOf({ type: { name: "Int", width }, length: length + 1, bytes });
  }
  const [offsets, start] = [new Int32Array(length + 1), all[0]];
  let isInOrder = start >= 0 && all[length] - start <= MAX_BODY_BYTES;
  for (let index = 1; index <= length; index++) {
    if (all[index] < all[index - 1]) isInOrder = false;
    offsets[index] = all[index] - start;
  }
  return isInOrder ? { offsets, start } : refuseArrow("a column's offsets are out of order");
}

/** Value i is `sizes[i]` bytes from `starts[i]` in `sources[i]`. They are copied to lie one after another. */
function joined(sources: readonly Uint8Array[], starts: Int32Array, sizes: Int32Array) {
  const offsets = new Int32Array(sizes.length + 1);
  let total = 0;
  for (let index = 0; index < sizes.length; index++) {
    total += sizes[index];
    offsets[index + 1] = total;
  }
  if (total > MAX_BODY_BYTES) refuseLargeBatch();
  const bytes = new Uint8Array(total);
  for (let index = 0; index < sizes.length; index++) {
    const source = sources[index];
    if (!source) continue;
    const start = starts[index];
    const size = sizes[index];
    const to = offsets[index];
    if (size > SHORT_BYTES) bytes.set(source.subarray(start, start + size), to);
    else for (let at = 0; at < size; at++) bytes[to + at] = source[start + at];
  }
  return { bytes, offsets };
}

/** A view is a length and then the bytes themselves, or four of them, the number of a buffer and an offset in it. */
function viewed({ buffers }: ArrowArray, first: number, length: number, validity: Uint8Array | undefined) {
  const views = partOf(buffers[1], VIEW_BYTES * first, VIEW_BYTES * (first + length));
  const words = wordsOf(views);
  const [sources, starts, sizes] = [new Array<Uint8Array>(length), new Int32Array(length), new Int32Array(length)];
  for (let index = 0; index < length; index++) {
    if (validity && !hasBit(validity, index)) continue;
    const size = words[4 * index];
    const source = size <= MOST_INLINE_BYTES ? views : buffers[2 + (words[4 * index + 2] >>> 0)];
    const start = size <= MOST_INLINE_BYTES ? VIEW_BYTES * index + 4 : words[4 * index + 3];
    if (size < 0 || start < 0 || !(start + size <= source?.length)) refuseArrow("a view lies outside its buffer");
    sources[index] = source;
    starts[index] = start;
    sizes[index] = size;
  }
  return joined(sources, starts, sizes);
}

const wholeSlices = /* @__PURE__ */ new WeakMap<ArrowArray, Slice>();

function wholeSlice(array: ArrowArray): Slice {
  const slice = wholeSlices.get(array) ?? sliceOf(array, 0, array.length);
  wholeSlices.set(array, slice);
  return slice;
}

/** Booleans come out as the integers 0 and 1. */
function lookedUp(indexes: Slice, dictionary: readonly Slice[], valueType: ArrowType): Slice {
  const { length } = indexes;
  const isBits = valueType.name === "Bool";
  const type: ArrowType = isBits ? { name: "Int", width: 1 } : valueType;
  const [numbers, bits] = [integersOf(indexes), Uint8Array.of(0, 1)];
  const validity = indexes.validity?.slice() ?? everyRecord(length);
  const [sources, starts, sizes] = [new Array<Uint8Array>(length), new Int32Array(length), new Int32Array(length)];
  sizes.fill(type.width);
  for (let index = 0; index < length; index++) {
    if (!hasBit(validity, index)) continue;
    let at = numbers[index];
    let part = 0;
    while (part < dictionary.length && at >= dictionary[part].length) at -= dictionary[part++].length;
    if (at < 0 || part === dictionary.length) refuseArrow("an index lies outside its dictionary");
    const { bytes, offsets, validity: own } = dictionary[part];
    if (own && !hasBit(own, at)) clearBit(validity, index);
    sources[index] = isBits ? bits : bytes;
    starts[index] = isBits ? Number(hasBit(bytes, at)) : type.width ? at * type.width : offsets[at];
    if (!type.width) sizes[index] = offsets[at + 1] - offsets[at];
  }
  return { type, length, validity, ...joined(sources, starts, sizes) };
}

/** Precondition: its values are neither lists nor structs nor all null. */
export function sliceOf(array: ArrowArray, first: number, length: number): Slice {
  const { field, buffers, dictionary } = array;
  const type = field.dictionary?.indexes ?? field.type;
  const base = { type, length, validity: validityOf(array, first, length), offsets: NO_OFFSETS };
  if (type.name === "Bool") return { ...base, bytes: bitsOf(buffers[1], first, length) };
  if (type.name.endsWith("View")) return { ...base, ...viewed(array, first, length, base.validity) };
  if (type.width === 0) {
    const { offsets, start } = offsetsOf(array, first, length);
    return { ...base, offsets, bytes: partOf(buffers[2], start, start + offsets[length]) };
  }
  const slice = { ...base, bytes: partOf(buffers[1], type.width * first, type.width * (first + length)) };
  return dictionary ? lookedUp(slice, dictionary.map(wholeSlice), field.type) : slice;
}
