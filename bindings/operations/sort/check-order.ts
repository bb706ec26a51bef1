// Finds the first record that is out of order.

import type { SortKey } from "../../batch/sort.js";
import type { Frame } from "../../framing/frames.js";
import { kernelFor } from "../../kernel/backend.js";
import { BYTE_ORDER, denseColumn, fromRecord } from "../../kernel/operands.js";

export interface SortCounts {
  /** Those that were sorted, or that a check has looked at. */
  readonly records: number;
  /** From a check: the number, from 1, of the first record that sorts before the one ahead of it. */
  readonly outOfOrder?: number;
}

const UNSIGNED_BYTES = { weights: BYTE_ORDER, pad: new Uint8Array(1) };

export async function checkOrder(
  frames: AsyncIterable<Frame>,
  keys: readonly SortKey[],
  width: number,
): Promise<SortCounts> {
  // Each batch's keys follow the last key of the batch before. No key is below the first one's zeros.
  let rows = new Uint8Array(width);
  let results = new Int8Array(0);
  let checked = 0;
  for await (const { batch } of frames) {
    const { count } = batch;
    if (results.length < count) {
      const larger = new Uint8Array((count + 1) * width);
      larger.set(rows.subarray(0, width));
      [rows, results] = [larger, new Int8Array(count)];
    }
    batch.sortKeys(keys, { into: rows.subarray(width) });
    const previous = denseColumn(rows, width);
    kernelFor(batch.backend).compareFields(previous, fromRecord(previous, 1), count, UNSIGNED_BYTES, results);
    rows.copyWithin(0, count * width, (count + 1) * width);
    checked += count;
    const index = results.subarray(0, count).indexOf(1);
    if (index >= 0) return { records: checked, outOfOrder: batch.start + index + 1 };
  }
  return { records: checked };
}
