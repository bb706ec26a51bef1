// The twins of assembly/fill/.

import type { Column, Varying } from "../kernel.js";
import { constantColumn, hasBit, keptViewOf, usedBytes } from "../operands.js";
import { repeated, replicate } from "../single/repeat.js";
import { FEW_BYTES, NATIVE_COPY_BYTES } from "../tuning.js";

export function prepareReplicate(bytes: Uint8Array, pattern: Uint8Array): () => void {
  if (bytes.length > FEW_BYTES) return () => replicate(bytes, 0, bytes.length, pattern);
  const image = repeated(pattern, bytes.length);
  return () => bytes.set(image);
}

/** Copies by words, the last one overlapping; a long field is worth a native call. */
export function copyField(source: Column, target: Column, count: number, selected?: Uint8Array): void {
  const { length, bytes, stride } = target;
  const { bytes: sourceBytes, stride: sourceStride } = source;
  const fromView = keptViewOf(sourceBytes);
  const toView = keptViewOf(bytes);
  const last = length - 4;
  let from = source.offset;
  let to = target.offset;
  for (let record = 0; record < count; record++, from += sourceStride, to += stride) {
    if (selected && !hasBit(selected, record)) continue;
    if (length < 4) {
      for (let at = 0; at < length; at++) bytes[to + at] = sourceBytes[from + at];
    } else if (length < NATIVE_COPY_BYTES) {
      for (let at = 0; at < last; at += 4) toView.setInt32(to + at, fromView.getInt32(from + at, true), true);
      toView.setInt32(to + last, fromView.getInt32(from + last, true), true);
    } else {
      bytes.set(sourceBytes.length === length ? sourceBytes : sourceBytes.subarray(from, from + length), to);
    }
  }
}

export function fillField(target: Column, count: number, pattern: Uint8Array, selected?: Uint8Array): void {
  copyField(constantColumn(repeated(pattern, target.length)), target, count, selected);
}

/** Blends by words, and skips those that the mask leaves alone. */
export function fillMasked(
  target: Column,
  count: number,
  image: Uint8Array,
  mask: Uint8Array,
  selected?: Uint8Array,
): void {
  const { bytes, length, stride } = target;
  const view = keptViewOf(bytes);
  const imageView = keptViewOf(image);
  const maskView = keptViewOf(mask);
  for (let record = 0, to = target.offset; record < count; record++, to += stride) {
    if (selected && !hasBit(selected, record)) continue;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      const bits = maskView.getInt32(at, true);
      if (bits === 0) continue;
      view.setInt32(to + at, (view.getInt32(to + at, true) & ~bits) | (imageView.getInt32(at, true) & bits), true);
    }
    for (; at < length; at++) if (mask[at]) bytes[to + at] = image[at];
  }
}

export function fillVarying(
  target: Column,
  count: number,
  varying: Varying,
  pattern: Uint8Array,
  selected?: Uint8Array,
): number {
  const { bytes, length, stride } = target;
  let invalid = 0;
  for (let record = 0, at = target.offset; record < count; record++, at += stride) {
    if (selected && !hasBit(selected, record)) continue;
    const used = usedBytes(bytes, at, varying);
    if (varying.prefix + used > length) invalid++;
    else replicate(bytes, at + varying.prefix, used, pattern);
  }
  return invalid;
}
