// Repeats a pattern over one range.

import { isUniform } from "../operands.js";
import { REPLICATE_BLOCK_BYTES, TINY_BYTES } from "../tuning.js";

/** Doubles the pattern up to a block that stays in the cache, then repeats that block. */
export function replicate(bytes: Uint8Array, offset: number, length: number, pattern: Uint8Array): void {
  const period = pattern.length;
  if (length <= TINY_BYTES) {
    for (let at = offset, end = offset + length, phase = 0; at < end; at++) {
      bytes[at] = pattern[phase];
      if (++phase === period) phase = 0;
    }
  } else if (isUniform(pattern)) {
    Uint8Array.prototype.fill.call(bytes, pattern[0], offset, offset + length);
  } else {
    bytes.set(period > length ? pattern.subarray(0, length) : pattern, offset);
    for (let filled = period, block = period; filled < length; ) {
      const size = Math.min(block, length - filled);
      bytes.copyWithin(offset + filled, offset, offset + size);
      filled += size;
      if (filled <= REPLICATE_BLOCK_BYTES) block = filled;
    }
  }
}

/** `pattern` repeated to `length` bytes. */
export function repeated(pattern: Uint8Array, length: number): Uint8Array {
  if (pattern.length === length) return pattern;
  const bytes = new Uint8Array(length);
  replicate(bytes, 0, length, pattern);
  return bytes;
}
