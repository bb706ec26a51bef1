// Calls the kernels that compare text.

import * as twin from "../../js/compare/text.js";
import type { Column, Order, TextOrder } from "../../kernel.js";
import { bytesOf, constantColumn, denseColumn } from "../../operands.js";
import { compareShort } from "../../single/compare.js";
import { repeated } from "../../single/repeat.js";
import { PATTERN_BLOCK_BYTES, TINY_BYTES, VERDICT_TABLE_RECORDS, WINDOW_BYTES } from "../../tuning.js";
import { homeOf, stagingArena } from "../arena.js";
import { type Operand, runShared, viewAt, workSpace } from "../staging.js";

const packedWeights = /* @__PURE__ */ new WeakMap<Uint8Array, Uint8Array>();

/** The weights, and then the rows of ties that assembly/compare/ranges.ts describes. */
function packWeights(weights: Uint8Array): Uint8Array {
  let packed = packedWeights.get(weights);
  if (!packed) {
    const steps = weights.map((weight, byte) => byte ^ weights.indexOf(weight));
    const rows: number[] = [];
    for (let first = 0; first < 256; first += 16) {
      const row = steps.subarray(first, first + 16);
      if (row.some(Boolean)) rows.push(...row.map(() => first), ...row);
    }
    packed = Uint8Array.of(...weights, rows.length / 32, 0, 0, 0, ...rows);
    packedWeights.set(weights, packed);
  }
  return packed;
}

/** Copies in, a window at a time, whichever side is not in the arena. */
function compareStaged(left: Uint8Array, right: Uint8Array, weights: Uint8Array): Order {
  const arena = homeOf(left) ?? homeOf(right) ?? stagingArena();
  const step = arena.holds(left) && arena.holds(right) ? left.length : WINDOW_BYTES;
  for (let at = 0; at < left.length; at += step) {
    const size = Math.min(step, left.length - at);
    arena.reset();
    const leftAt = arena.holds(left) ? left.byteOffset + at : arena.place(viewAt(left, at, size));
    const rightAt = arena.holds(right) ? right.byteOffset + at : arena.place(viewAt(right, at, size));
    const order = arena.kernels.compareRanges(leftAt, rightAt, size, arena.place(packWeights(weights)));
    if (order) return order as Order;
  }
  return 0;
}

function compareRanges(left: Uint8Array, right: Uint8Array, weights: Uint8Array): Order {
  if (left.length <= TINY_BYTES) return compareShort(left, 0, left.length, right, weights);
  return twin.skipEqualBlocks(left, right, weights, compareStaged);
}

export function comparePattern(bytes: Uint8Array, pattern: Uint8Array, weights: Uint8Array): Order {
  const arena = bytes.length > TINY_BYTES && pattern.length <= WINDOW_BYTES ? homeOf(bytes) : undefined;
  if (!arena) return twin.compareCyclic(bytes, pattern, weights, compareRanges);
  arena.reset();
  const period = pattern.length;
  const size = period * Math.ceil(Math.min(bytes.length + 16, PATTERN_BLOCK_BYTES) / period);
  const block = arena.reserve(size);
  arena.memory.set(pattern, block);
  arena.kernels.replicate(block, size, period, size, 0);
  return arena.kernels.compareCyclic(
    bytes.byteOffset,
    bytes.length,
    block,
    size,
    period,
    arena.place(packWeights(weights)),
  ) as Order;
}

export function compare(left: Uint8Array, right: Uint8Array, order: TextOrder): Order {
  return twin.comparePadded(left, right, order, compareRanges, comparePattern);
}

const VERDICT_BYTES = 32 * 256;

export function compareFields(left: Column, right: Column, count: number, order: TextOrder, results: Int8Array): void {
  const padding = Math.abs(left.length - right.length);
  const operands: Operand[] = [
    [left, "input"],
    [right, "input"],
    [constantColumn(packWeights(order.weights)), "input"],
    [padding > 0 ? constantColumn(repeated(order.pad, padding)) : undefined, "input"],
    workSpace(VERDICT_BYTES),
    [denseColumn(bytesOf(results), 1), "output"],
  ];
  const ran = runShared(operands, count, (kernels, size, [leftAt, rightAt, weights, paddingAt, verdicts, resultsAt]) =>
    kernels.compareFields(
      leftAt,
      left.stride,
      left.length,
      rightAt,
      right.stride,
      right.length,
      size,
      weights,
      paddingAt,
      right.stride === 0 && size >= VERDICT_TABLE_RECORDS ? verdicts : 0,
      resultsAt,
    ),
  );
  if (!ran) twin.compareFields(left, right, count, order, results);
}
