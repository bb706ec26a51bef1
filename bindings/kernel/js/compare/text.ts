// The twins of the kernels that compare text, and the steps that both back ends share.

import type { Column, Order, TextOrder } from "../../kernel.js";
import { keptViewOf, viewOf } from "../../operands.js";
import { compareShort } from "../../single/compare.js";
import { repeated } from "../../single/repeat.js";
import { NATIVE_COMPARE_BYTES, PASS_BYTES, PATTERN_BLOCK_BYTES, TINY_BYTES } from "../../tuning.js";

/** Compares two ranges of one length. */
export type RangeCompare = (left: Uint8Array, right: Uint8Array, weights: Uint8Array) => Order;

/** Skips equal words, and weighs the bytes of the others. */
function compareAt(
  left: DataView,
  leftAt: number,
  right: DataView,
  rightAt: number,
  length: number,
  weights: Uint8Array,
): Order {
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const a = left.getInt32(leftAt + at, true);
    const b = right.getInt32(rightAt + at, true);
    if (a === b) continue;
    const difference =
      weights[a & 255] - weights[b & 255] ||
      weights[(a >> 8) & 255] - weights[(b >> 8) & 255] ||
      weights[(a >> 16) & 255] - weights[(b >> 16) & 255] ||
      weights[a >>> 24] - weights[b >>> 24];
    if (difference) return difference < 0 ? -1 : 1;
  }
  for (; at < length; at++) {
    const difference = weights[left.getUint8(leftAt + at)] - weights[right.getUint8(rightAt + at)];
    if (difference) return difference < 0 ? -1 : 1;
  }
  return 0;
}

function compareWords(left: Uint8Array, right: Uint8Array, weights: Uint8Array): Order {
  if (left.length <= TINY_BYTES) return compareShort(left, 0, left.length, right, weights);
  return compareAt(viewOf(left), 0, viewOf(right), 0, left.length, weights);
}

/** Passes over equal blocks with the host's memcmp, where it has one, and gives the others to `weigh`. */
export function skipEqualBlocks(left: Uint8Array, right: Uint8Array, weights: Uint8Array, weigh: RangeCompare): Order {
  const nativeCompare = globalThis.Buffer?.compare;
  if (!nativeCompare || left.length < NATIVE_COMPARE_BYTES) return weigh(left, right, weights);
  for (let at = 0; at < left.length; at += PASS_BYTES) {
    const leftBlock = left.subarray(at, at + PASS_BYTES);
    const rightBlock = right.subarray(at, at + PASS_BYTES);
    const order = nativeCompare(leftBlock, rightBlock) && weigh(leftBlock, rightBlock, weights);
    if (order) return order;
  }
  return 0;
}

function compareRanges(left: Uint8Array, right: Uint8Array, weights: Uint8Array): Order {
  return skipEqualBlocks(left, right, weights, compareWords);
}

/** Whole periods of the pattern, enough to cover `size` bytes. */
function patternBlock(pattern: Uint8Array, size: number): Uint8Array {
  return repeated(pattern, pattern.length * Math.ceil(size / pattern.length));
}

/** A range is the pattern if it starts with it and equals itself one period on, which needs no copy of the pattern. */
export function compareCyclic(
  bytes: Uint8Array,
  pattern: Uint8Array,
  weights: Uint8Array,
  ranges: RangeCompare,
): Order {
  if (bytes.length <= TINY_BYTES) return compareShort(bytes, 0, bytes.length, pattern, weights);
  const block = patternBlock(pattern, Math.min(bytes.length, PATTERN_BLOCK_BYTES));
  const head = Math.min(block.length, bytes.length);
  return (
    ranges(bytes.subarray(0, head), block.subarray(0, head), weights) ||
    ranges(bytes.subarray(head), bytes.subarray(0, bytes.length - head), weights)
  );
}

export function comparePattern(bytes: Uint8Array, pattern: Uint8Array, weights: Uint8Array): Order {
  return compareCyclic(bytes, pattern, weights, compareRanges);
}

/** Compares the common length, then the rest of the longer side with the pad. */
export function comparePadded(
  left: Uint8Array,
  right: Uint8Array,
  { weights, pad }: TextOrder,
  ranges: RangeCompare,
  withPattern: RangeCompare,
): Order {
  if (left.length === right.length) return ranges(left, right, weights);
  const common = Math.min(left.length, right.length);
  const order = ranges(left.subarray(0, common), right.subarray(0, common), weights);
  if (order) return order;
  if (left.length > common) return withPattern(left.subarray(common), pad, weights);
  return (0 - withPattern(right.subarray(common), pad, weights)) as Order;
}

export function compare(left: Uint8Array, right: Uint8Array, order: TextOrder): Order {
  return comparePadded(left, right, order, compareRanges, comparePattern);
}

export function compareFields(left: Column, right: Column, count: number, order: TextOrder, results: Int8Array): void {
  const { weights, pad } = order;
  const common = Math.min(left.length, right.length);
  const leftRest = left.length - common;
  const rightRest = right.length - common;
  const leftView = keptViewOf(left.bytes);
  const rightView = keptViewOf(right.bytes);
  const padding = leftRest || rightRest ? viewOf(repeated(pad, leftRest + rightRest)) : leftView;
  let leftAt = left.offset;
  let rightAt = right.offset;
  for (let record = 0; record < count; record++, leftAt += left.stride, rightAt += right.stride) {
    let result = compareAt(leftView, leftAt, rightView, rightAt, common, weights);
    if (!result && leftRest) result = compareAt(leftView, leftAt + common, padding, 0, leftRest, weights);
    if (!result && rightRest) result = compareAt(padding, 0, rightView, rightAt + common, rightRest, weights);
    results[record] = result;
  }
}
