// Spreads every record of a batch over its variable tables, and closes them up again.

import type { BatchState } from "../batch/state.js";
import { Spreader } from "./spread.js";

/** Returns how far the move came into each spread record. */
function moveBatch(spreader: Spreader, stored: BatchState, spread: BatchState, isSpreading: boolean): Uint32Array {
  const { bytes, stride, count, lengths, kernel } = stored;
  const [starts, ends] = [new Uint32Array(count), new Uint32Array(count)];
  for (let record = 0; record < count; record++) {
    starts[record] = record * stride;
    ends[record] = record * stride + (lengths ? lengths[record] : stride);
  }
  const move = { isSpreading, stored: bytes, wide: spread.bytes, wideStride: spread.stride, count, starts, ends };
  spreader.moveRecords(move, kernel.backend);
  return ends;
}

/** What cannot be found, being past a table's count or behind an invalid counter, stays as `spread` has it. */
export function spreadOut(stored: BatchState, spread: BatchState): void {
  moveBatch(new Spreader(stored.schema), stored, spread, true);
}

/**
 * The reverse. `cutShort` is told of each record that stops early: how far into the spread record it reaches, and the
 * absence of its invalid counter, or 0 if the record is too short.
 */
export function closeUp(
  spread: BatchState,
  stored: BatchState,
  cutShort?: (record: number, reach: number, absence: number) => void,
): void {
  const { schema, bytes, stride, count, lengths } = stored;
  const spreader = new Spreader(schema);
  const reaches = moveBatch(spreader, stored, spread, false);
  for (let record = 0; cutShort && record < count; record++) {
    if (reaches[record] >= schema.layout.length) continue;
    const size = lengths ? lengths[record] : stride;
    const { absence } = spreader.closeUp(spread.bytes, bytes, record * stride, size, record * spread.stride);
    cutShort(record, reaches[record], absence);
  }
}
