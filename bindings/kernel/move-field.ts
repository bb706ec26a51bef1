// A move of bytes, made of a copy and a fill on either back end.

import { isPooled } from "./backend.js";
import type { Column, Kernel } from "./kernel.js";
import { fromRecord, partOf } from "./operands.js";
import { PASS_BYTES } from "./tuning.js";

/** The two copies that make up a move: the bytes that survive, and the padding, which may be empty. */
function splitMove(source: Column, target: Column, justified: boolean): [Column, Column, Column] {
  const kept = Math.min(source.length, target.length);
  const spare = target.length - kept;
  return justified
    ? [partOf(source, source.length - kept, kept), partOf(target, spare, kept), partOf(target, 0, spare)]
    : [partOf(source, 0, kept), partOf(target, 0, kept), partOf(target, kept, spare)];
}

/** Pads or cuts on the right, or on the left if `justified`. The fields must not overlap. */
export function moveField(
  kernel: Kernel,
  source: Column,
  target: Column,
  count: number,
  pad: Uint8Array,
  justified: boolean,
  selected?: Uint8Array,
): void {
  const [from, to, padding] = splitMove(source, target, justified);
  // The padding is a second pass, which should find its records still in the cache. Threads need more to share.
  const isOnePass = padding.length === 0 || isPooled(target.bytes);
  const pass = isOnePass ? count : Math.max(8, Math.floor(PASS_BYTES / target.stride) & ~7);
  for (let first = 0; first < count; first += pass) {
    const size = Math.min(pass, count - first);
    const bits = selected?.subarray(first / 8);
    kernel.copyField(fromRecord(from, first), fromRecord(to, first), size, bits);
    if (padding.length > 0) kernel.fillField(fromRecord(padding, first), size, pad, bits);
  }
}
