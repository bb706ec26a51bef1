// The JS twins of the kernels that move variable records.

import type { Cutting, FramingKernels, SizedSlots } from "../framing.js";
import { hasBit } from "../operands.js";

/** Below this, a loop is quicker than making a view for `set`. */
const SHORT_PIECE = 48;

function copy(source: Uint8Array, from: number, target: Uint8Array, to: number, size: number): void {
  if (size >= SHORT_PIECE) target.set(source.subarray(from, from + size), to);
  else for (let at = 0; at < size; at++) target[to + at] = source[from + at];
}

function copyPieces(source: Uint8Array, target: Uint8Array, pieces: Uint32Array): void {
  for (let at = 0; at < pieces.length; at += 3) copy(source, pieces[at], target, pieces[at + 1], pieces[at + 2]);
}

function copySelected(records: Uint8Array, stride: number, selected: Uint8Array, target: Uint8Array): number {
  let kept = 0;
  for (let index = 0; index * stride < records.length; index++) {
    if (hasBit(selected, index)) copy(records, index * stride, target, kept++ * stride, stride);
  }
  return kept;
}

function findByte(bytes: Uint8Array, from: number, byte: number, offsets: Uint32Array): number {
  let found = 0;
  for (let at = bytes.indexOf(byte, from); at >= 0 && found < offsets.length; at = bytes.indexOf(byte, at + 1)) {
    offsets[found++] = at;
  }
  return found;
}

function cutDescribed(data: Uint8Array, { bytes, stride, sizes }: SizedSlots, { own, longest, pad }: Cutting): number {
  let count = 0;
  for (let at = 4; count < sizes.length && at <= data.length; at += sizes[count++] + 4) {
    const size = 256 * data[at - 4] + data[at - 3] - own;
    if (data[at - 2] !== 0 || data[at - 1] !== 0 || size < 0 || size > longest || at + size > data.length) break;
    copy(data, at, bytes, count * stride, size);
    if (size < stride) bytes.fill(pad, count * stride + size, (count + 1) * stride);
    sizes[count] = size;
  }
  return count;
}

function joinDescribed({ bytes, stride, sizes }: SizedSlots, own: number, target: Uint8Array): void {
  for (let index = 0, at = 0; index < sizes.length; at += sizes[index++] + 4) {
    target[at] = (sizes[index] + own) >> 8;
    target[at + 1] = sizes[index] + own;
    target[at + 2] = target[at + 3] = 0;
    copy(bytes, index * stride, target, at + 4, sizes[index]);
  }
}

function trimSizes(records: Uint8Array, stride: number, pad: number, sizes: Uint32Array): void {
  for (let index = 0; index < sizes.length; index++) {
    let size = sizes[index];
    while (size > 0 && records[index * stride + size - 1] === pad) size--;
    sizes[index] = size;
  }
}

export const jsFramingKernels: FramingKernels = {
  copyPieces,
  copySelected,
  findByte,
  cutDescribed,
  joinDescribed,
  trimSizes,
};
