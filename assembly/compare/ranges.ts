// Compares long ranges of text, by collating weights.

import { signOf } from "../lanes";

/** Bytes that are weighed at a time, once there is a difference. Where one tie is, more are likely to follow. */
const WEIGHED_BYTES: usize = 1024;

/**
 * Compares two ranges by weight and returns -1, 0 or 1. `weights` are as `packWeights` of the bridge lays them out.
 *
 * Plainly: the sign of the first nonzero weights[left[i]] - weights[right[i]]. Equal bytes weigh the same, so they
 * are skipped 64 at a time, and only a stretch that holds a difference is weighed.
 */
export function compareRanges(left: usize, right: usize, length: usize, weights: usize): i32 {
  const end = left + length;
  while (left != end) {
    for (const wholeEnd = end - ((end - left) & 63); left != wholeEnd; left += 64, right += 64) {
      const differences = v128.or(
        v128.or(v128.xor(v128.load(left), v128.load(right)), v128.xor(v128.load(left, 16), v128.load(right, 16))),
        v128.or(
          v128.xor(v128.load(left, 32), v128.load(right, 32)),
          v128.xor(v128.load(left, 48), v128.load(right, 48)),
        ),
      );
      if (v128.any_true(differences)) break;
    }
    const size = min(end - left, WEIGHED_BYTES);
    const order = weighAll(left, right, size, weights);
    if (order) return order;
    left += size;
    right += size;
  }
  return 0;
}

export function sameLanes(left: usize, right: usize): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(left), v128.load(right)));
}

/** How many rows of ties follow the 256 weights and this word. Each has two vectors: its first byte, and its steps. */
export function tiedRows(weights: usize): usize {
  return load<u32>(weights, 256);
}

function stepsOf(left: v128, right: v128, row: usize): v128 {
  const first = v128.load(row);
  const steps = v128.load(row, 16);
  return v128.xor(i8x16.swizzle(steps, v128.xor(left, first)), i8x16.swizzle(steps, v128.xor(right, first)));
}

/**
 * XORed with its step, a byte becomes the least byte of its weight. Few rows of 16 bytes have any step, two or three
 * where case is ignored, so a swizzle for each finds the first difference in weight, and only that is looked up.
 */
function weighAll(left: usize, right: usize, length: usize, weights: usize): i32 {
  const rows = weights + 260;
  const rowsEnd = rows + 32 * tiedRows(weights);
  for (let at: usize = 0; at < length; at += 32) {
    const leftLow = v128.load(left + at);
    const leftHigh = v128.load(left + at, 16);
    const rightLow = v128.load(right + at);
    const rightHigh = v128.load(right + at, 16);
    let low = v128.xor(leftLow, rightLow);
    let high = v128.xor(leftHigh, rightHigh);
    for (let row = rows; row != rowsEnd; row += 32) {
      low = v128.xor(low, inline.always(stepsOf(leftLow, rightLow, row)));
      high = v128.xor(high, inline.always(stepsOf(leftHigh, rightHigh, row)));
    }
    if (!v128.any_true(v128.or(low, high))) continue;
    const none = i8x16.splat(0);
    at += ctz(~(i8x16.bitmask(i8x16.eq(low, none)) | (i8x16.bitmask(i8x16.eq(high, none)) << 16)));
    if (at >= length) break;
    return signOf(<i32>load<u8>(weights + load<u8>(left + at)) - <i32>load<u8>(weights + load<u8>(right + at)));
  }
  return 0;
}

/**
 * Compares a range with a pattern that repeats without end.
 *
 * Precondition: `block` holds whole periods of the pattern. If `period` divides 16 the block has at least 16 bytes;
 * the pattern then stays in a register while equal stretches are skipped, which halves the loads.
 */
export function compareCyclic(
  left: usize,
  length: usize,
  block: usize,
  blockLength: usize,
  period: usize,
  weights: usize,
): i32 {
  const end = left + length;
  while (left < end) {
    if (<usize>16 % period == 0) left = skipRepeats(left, end, v128.load(block));
    const size = min(blockLength, end - left);
    const order = compareRanges(left, block, size, weights);
    if (order) return order;
    left += size;
  }
  return 0;
}

function skipRepeats(at: usize, end: usize, pattern: v128): usize {
  for (const wholeEnd = end - ((end - at) & 63); at != wholeEnd; at += 64) {
    const differences = v128.or(
      v128.or(v128.xor(v128.load(at), pattern), v128.xor(v128.load(at, 16), pattern)),
      v128.or(v128.xor(v128.load(at, 32), pattern), v128.xor(v128.load(at, 48), pattern)),
    );
    if (v128.any_true(differences)) break;
  }
  return at;
}
